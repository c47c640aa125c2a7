"""The portal installed outside the checkout, from only the files that the image is built from."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import requests
from django.utils import timezone

from tests.installation.deployment import ROOT, clean_environment, run_module
from tests.installation.filer import Filer, intact
from tests.portal.documents.pdfs import page_texts
from tests.serving import Installation

pytestmark = pytest.mark.xdist_group("packaging")


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    rules = (ROOT / "docker/Dockerfile.dockerignore").read_text().split()
    for name in (rule[1:] for rule in rules if rule.startswith("!")):
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__py*", "*.mo")
            )
        else:
            shutil.copy(ROOT / name, folder)
    return folder


def install(requirement, folder):
    """Into a new environment that borrows this one's libraries, so that nothing is downloaded."""
    venv.create(folder)
    python = folder / "bin/python"
    packages = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed")
    run(python, "-m", "pip", "install", "--no-compile", *offline, requirement, cwd=folder)
    return packages


@pytest.fixture(scope="module")
def from_wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, source)
    [wheel] = folder.glob("*.whl")
    return folder / "venv", install(wheel, folder / "venv")


def files_in(packages):
    paths = (
        path
        for name in ("approvals", "calculations", "portal")
        for path in (packages / name).rglob("*")
    )
    return {
        path.relative_to(packages): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def test_a_git_url_installs_the_same_files_as_the_wheel(source, from_wheel, tmp_path):
    repository = shutil.copytree(source, tmp_path / "repository")
    shutil.copy(ROOT / ".gitignore", repository)
    for step in (["init"], ["add", "."], ["commit", "--message", "Release", "--no-gpg-sign"]):
        run(
            "git",
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@demo.invalid",
            *step,
            cwd=repository,
        )
    installed = files_in(install(f"git+{repository.as_uri()}", tmp_path / "venv"))
    assert Path("portal/assets/locale/ka/LC_MESSAGES/django.mo") in installed
    assert installed == files_in(from_wheel[1])
    assert "serve" in run(tmp_path / "venv/bin/tlve", "--help")


def test_the_wheel_serves_the_demo_to_approval_and_is_backed_up_meanwhile(from_wheel, tmp_path):
    folder, packages = from_wheel
    assets = "from portal.installation import ASSETS_DIR; print(ASSETS_DIR)"
    assert run(folder / "bin/python", "-c", assets, cwd=tmp_path) == str(
        packages.resolve() / "portal/assets"
    )

    with Installation(tmp_path, folder / "bin/tlve") as portal:
        portal.serve("--demo")
        page = requests.get(f"{portal.url}/register/", headers={"Accept-Language": "ka"})
        assert "რეესტრი" in page.text
        for name in ("css/base.css", "leaflet/leaflet.js", "data/georgia.json"):
            assert requests.get(f"{portal.url}/static/{name}").status_code == 200

        plans = portal.call("operator", "GET", "plans/").json()["results"]
        filer = Filer(portal, next(each["id"] for each in plans if each["region"] is None))
        approved, document = filer.take_to_approval()
        assert approved["in_force"]
        assert "Rustavi boiler house" in page_texts(document)[0]
        with filer.commenting():
            portal.run("backup", "backup.zip", check=True)

    restored = clean_environment(tmp_path / "restored")
    subprocess.run(
        [portal.command, "restore", "backup.zip"], env=restored, cwd=tmp_path, check=True
    )
    found = run_module(
        "tests.installation.probe", restored, filer.submission, timezone.now().isoformat()
    )
    assert found == intact(approved, document, second_factors=0)
