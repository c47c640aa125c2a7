"""The document's parts in order (Art. 11.1, 11.6). Headings and contents both come from here."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from portal.documents.plan.annex import Annex
from portal.documents.plan.dossier import Dossier

_LETTERS = {"en": "abcdefghij", "ka": "აბგდევზთიკ"}
_SHORT_ANNEX_ROWS = 25


@dataclass(frozen=True)
class Part:
    """Its text is the template `documents/plan/NAME.html`, or else its annex."""

    name: str
    title: str
    label: str = ""
    style: str = ""
    sections: Sequence["Part"] = ()
    annex: Annex | None = None

    @property
    def template(self) -> str:
        return f"documents/plan/{'annex' if self.annex else self.name}.html"


def outline_of(dossier: Dossier, annexes: Sequence[Annex]) -> list[Part]:
    return [
        Part("summary", _("Executive summary"), style="new-page"),
        Part("contents", _("Table of contents"), style="new-page"),
        Part("terms", _("Definition of basic terms"), style="new-page"),
        *_main_parts(dossier),
        Part("references", _("References")),
        *(_annex_part(annex, is_first=annex is annexes[0]) for annex in annexes),
    ]


def _main_parts(dossier: Dossier) -> list[Part]:
    titles = {
        "enterprise": _("Basic data on the activities of the enterprise"),
        "climate": _("Nature and climate of the area"),
        "process": _("Technological processes as sources of air pollution"),
        "substances": _("Types and key properties of the harmful substances"),
        "amounts": _("Calculation of the amounts emitted"),
        "parameters": _("Parameters of emission"),
        "dispersion": _("Report on dispersion, its results and their analysis"),
        "source_limits": _("TLVE for each source and each substance"),
        "enterprise_limits": _("TLVE for the entire enterprise"),
        "drawings": _("General plan and situational map"),
    }
    sections = {"dispersion": _report_sections() if dossier.result else {}}
    letters = _LETTERS.get(get_language() or "en", _LETTERS["en"])
    return [
        Part(
            name,
            title,
            f"{letter})",
            "new-page" if name == "enterprise" else "",
            [
                Part(f"{name}_{section}", heading, f"{letter}.{number}")
                for number, (section, heading) in enumerate(sections.get(name, {}).items(), start=1)
            ],
        )
        for letter, (name, title) in zip(letters, titles.items(), strict=True)
    ]


def _report_sections() -> dict[str, str]:
    return {
        "method": _("Method, inputs and readings of the law"),
        "background": _("Limit concentrations and background"),
        "maxima": _("Each source taken alone"),
        "places": _("Sensitive places and the 500 m line"),
        "maps": _("Maps of dispersion"),
        "analysis": _("Analysis of the results"),
    }


def _annex_part(annex: Annex, is_first: bool) -> Part:
    is_short = sum(len(block.rows) for block in annex.table.blocks) <= _SHORT_ANNEX_ROWS
    is_short &= not annex.workings
    style = (
        "wide " * annex.landscape
        + "new-page " * (is_first or bool(annex.lead))
        + "short" * is_short
    )
    return Part(f"annex-{annex.number}", annex.title, annex.label, style, annex=annex)
