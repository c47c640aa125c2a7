"""A program written against a release still finds everything that it imported."""

import ast
import inspect
import subprocess
import sys
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest

from portal.celery import app
from portal.released import MOVED_MODULES, MOVED_NAMES
from tests.installation.public_names import PACKAGES

ROOT = Path(__file__).parents[2]
RELEASES = sorted((Path(__file__).parent / "releases").glob("*.txt"))


def takes(function, released):
    """Whether the calls that the release took still bind, by position and by name."""
    positional, _, by_keyword = (part.split(",") for part in released.partition("*"))
    positional, by_keyword = list(filter(None, positional)), list(filter(None, by_keyword))
    signature = inspect.signature(function)
    present = [
        name for name, each in signature.parameters.items() if each.kind != each.POSITIONAL_ONLY
    ]
    added = [
        each
        for name, each in signature.parameters.items()
        if name not in positional + by_keyword
        and each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    ]
    return (
        present[: len(positional)] == positional
        and set(by_keyword) <= set(present)
        and all(each.default is not each.empty for each in added)
    )


def broken_in(module_name, entries):
    module = import_module(module_name)
    for entry in entries:
        name, is_function, parameters = entry.removesuffix(")").partition("(")
        try:
            found = attrgetter(name)(module)
        except AttributeError:
            yield f"{module_name}.{name} is gone"
            continue
        if is_function and not takes(found, parameters):
            yield f"{module_name}.{name} no longer takes ({parameters})"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_imports_from_its_old_module(release):
    rows = [line.split() for line in release.read_text().splitlines()]
    assert [fault for module, *names in rows for fault in broken_in(module, names)] == []


def test_a_changed_signature_is_noticed():
    assert takes(lambda a, b, c=0: None, "a,b")
    assert not takes(lambda b, a: None, "a,b")
    assert not takes(lambda a, b, c: None, "a,b")
    assert not takes(lambda a: None, "a,*,b")


def test_an_old_path_gives_the_same_module_and_needs_no_django():
    program = (
        "import sys, portal.digests, portal.core.digests;"
        "assert portal.digests is portal.core.digests;"
        "assert 'django' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_messages_that_a_release_left_in_the_broker_still_find_their_tasks():
    app.loader.import_default_modules()
    assert set(app.tasks) >= {
        "approvals.dashboard.tasks.count_overviews",
        "approvals.workflow.tasks.send_reminders",
        "portal.accounts.tasks.discard_old_sessions",
        "portal.credentials.tasks.remind_holders",
        "portal.documents.tasks.prepare_document",
        "portal.documents.tasks.prepare_preview",
        "portal.documents.tasks.resume_documents",
        "portal.documents.tasks.discard_old_previews",
        "portal.notices.tasks.mail_notices",
        "portal.runs.tasks.calculate_run",
        "portal.runs.tasks.calculate_tile",
        "portal.runs.tasks.search_cuts",
        "portal.runs.tasks.resume_runs",
    }


def test_the_project_itself_uses_no_old_path():
    """They would hide an import from import-linter, and its types from mypy."""
    old = set(MOVED_MODULES) | {"portal.access"}
    for module, homes in MOVED_NAMES.items():
        old |= {f"{module}.{name.partition('=')[0]}" for name in " ".join(homes.values()).split()}
    used = [
        f"{path.relative_to(ROOT)}: {node.module}.{alias.name}"
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if {node.module, f"{node.module}.{alias.name}"} & old
    ]
    assert used == []
