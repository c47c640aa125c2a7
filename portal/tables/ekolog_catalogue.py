"""Ekolog's catalogue of substances, `POLL.jpol`."""

from dataclasses import dataclass, field
from typing import Any

from calculations.dispersion.site import DAILY_TO_SINGLE_TLVC, Substance
from calculations.messages import InputError, Problem, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import parse
from portal.tables.ekolog_files import Entry, cell_of, read_ekolog_lists
from portal.tables.remarks import listed
from portal.tables.source_cells import substance_code
from portal.tables.table import Problems

_TAGS = {"code": "CODE", "name": "NAME", "tlvc_single": "PDKM", "tlvc_daily": "PDKS"}


@dataclass
class Catalogue:
    substances: dict[str, dict[str, Any]] = field(default_factory=dict)  # in the site format
    hazard_classes: dict[str, int] = field(default_factory=dict)
    provisional: list[str] = field(default_factory=list)  # the codes whose limit is an OBUV

    def warnings_for(self, codes: list[str]) -> list[Problem]:
        causes = [message(_("Ekolog's limits are Russia's. Check them against Georgia's own."))]
        if provisional := sorted(set(self.provisional) & set(codes)):
            cause = _("A provisional safe level (OBUV) stands as the single limit of: {codes}.")
            causes.append(message(cause, codes=listed(provisional)))
        if missing := [code for code in codes if code not in self.substances]:
            cause = _("The catalogue does not have these substances: {codes}.")
            causes.append(message(cause, codes=listed(missing)))
        return [Problem("", cause) for cause in causes]


def read_catalogue(content: bytes, encoding: str | None = None) -> Catalogue:
    entries = read_ekolog_lists(content, encoding).get("POLL")
    if not entries:
        raise refusal("", _("This file holds no catalogue of substances (POLL)."))
    return catalogue_of(entries)


def catalogue_of(entries: list[Entry]) -> Catalogue:
    catalogue, problems = Catalogue(), Problems()
    for index, entry in enumerate(entries):
        with problems.gathering():
            _add(catalogue, entry, f"POLL[{index + 1}]")
    problems.raise_any()
    return catalogue


def _add(catalogue: Catalogue, entry: Entry, place: str) -> None:
    """A limit of 0 is one that is not given."""
    data = {name: cell for name, tag in _TAGS.items() if (cell := cell_of(entry, tag, place))}
    if isinstance(data.get("code"), float):
        data["code"] = substance_code(f"{data['code']:g}")
    provisional = cell_of(entry, "OBUV", place)
    if is_provisional := bool(provisional) and "tlvc_single" not in data:
        data["tlvc_single"] = provisional
        if isinstance(provisional, float) and isinstance(daily := data.get("tlvc_daily"), float):
            # With a daily limit alone the law takes ten times it, which may be the stricter.
            is_provisional = provisional < DAILY_TO_SINGLE_TLVC * daily
            if not is_provisional:
                del data["tlvc_single"]
    try:
        code = parse(Substance, {"name": ""} | data).code
    except InputError as error:
        raise InputError(
            Problem(f"{place}.{_TAGS.get(each.place, each.place)}", each.cause)
            for each in error.problems
        ) from None
    if catalogue.substances.setdefault(code, substance := {"name": ""} | data) != substance:
        raise refusal(f"{place}.CODE", _("{name} is listed twice."), name=code)
    if is_provisional:
        catalogue.provisional.append(code)
    if (hazard_class := cell_of(entry, "CLASS", place)) in (1, 2, 3, 4):
        catalogue.hazard_classes[code] = int(str(hazard_class)[0])
