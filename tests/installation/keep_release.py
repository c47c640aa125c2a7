"""Stores what this release makes of one approved plan, for every later release to open.

Run `python -m tests.installation.keep_release` once for each release, and never again for one
that is out. The people are fictional, and the keys protect nothing else.
"""

import json
import os
import tarfile
import tempfile
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from tests.installation.deployment import run_module
from tests.installation.filer import Filer, intact
from tests.serving import Installation

RELEASES = Path(__file__).with_name("releases")


def main():
    for name in [name for name in os.environ if name.startswith("TLVE_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as name, Installation(folder := Path(name)) as portal:
        portal.serve()
        seeded = run_module("tests.installation.seed", portal.env, 1)
        filer = Filer(portal, *seeded["plans"])
        found = intact(*filer.take_to_approval(), len(seeded["tokens"]))
        portal.run("backup", "backup.zip", check=True)
        portal.stop()

        facts = {"made_at": datetime.now(UTC).isoformat(), "found": found}
        (folder / "facts.json").write_text(json.dumps(facts, indent=1))
        RELEASES.mkdir(exist_ok=True)
        with tarfile.open(RELEASES / f"{version('tlve-portal')}.tar.xz", "w:xz") as archive:
            for kept in ("facts.json", "backup.zip", "data/[ft]*", "data/secrets"):
                for path in sorted(folder.glob(kept)):
                    archive.add(path, path.relative_to(folder))


if __name__ == "__main__":
    main()
