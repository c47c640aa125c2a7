"""Compile the translations, and put the top-level assets inside the wheel's `portal` package."""

from pathlib import Path
from typing import Any

import polib
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ASSET_FOLDERS = ("locale", "static", "templates")


class AssetsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        for catalogue in Path(self.root, "locale").rglob("*.po"):
            polib.pofile(str(catalogue)).save_as_mofile(str(catalogue.with_suffix(".mo")))
        # An editable install reads the assets from the checkout.
        if self.target_name == "wheel" and version != "editable":
            build_data["force_include"].update(
                {folder: f"portal/assets/{folder}" for folder in ASSET_FOLDERS}
            )
