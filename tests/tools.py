"""Outside programs, which `scripts/outside-tools` and `scripts/system-packages` install."""

import os
import shutil
from pathlib import Path

import pytest

_INSTALLED = Path(__file__).parents[1] / ".tools/bin"


def tool_environment():
    return os.environ | {
        "PATH": f"{os.environ['PATH']}{os.pathsep}{_INSTALLED}{os.pathsep}/usr/sbin"
    }


def tool(name):
    path = shutil.which(name, path=tool_environment()["PATH"])
    if path is None:
        _lacking(name)
    return path


def java_libraries(*names):
    """A class path, from where Debian keeps them."""
    paths = [Path(f"/usr/share/java/{name}.jar") for name in names]
    for path in paths:
        if not path.exists():
            _lacking(path.name)
    return os.pathsep.join(map(str, paths))


def _lacking(name):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed.")
