"""Outside programs, which `scripts/outside-tools` installs."""

import os
import shutil
from pathlib import Path

import pytest

_INSTALLED = Path(__file__).parents[1] / ".tools/bin"


def tool_environment():
    return os.environ | {"PATH": f"{os.environ['PATH']}{os.pathsep}{_INSTALLED}"}


def tool(name):
    path = shutil.which(name, path=tool_environment()["PATH"])
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed.")
    return path
