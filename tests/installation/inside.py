"""Runs a module's `main` under an installation's own settings, and prints its answer.

python -m tests.installation.inside MODULE [ARGUMENT...]
"""

import json
import sys
from importlib import import_module

from portal.cli.django_setup import start_django

if __name__ == "__main__":
    start_django()
    name, *arguments = sys.argv[1:]
    print(json.dumps(import_module(name).main(*arguments)))
