"""The advisory odour annex, which the regulations do not ask for."""

from django.utils.translation import gettext as _

from portal.core.figures import EMPTY
from portal.core.translating import translated
from portal.documents.plan.amounts import printed_working
from portal.documents.plan.annex import Annex
from portal.documents.plan.dossier import Dossier
from portal.documents.plan.tables import Block, Row, Table, amount, key, text
from portal.plans.odour.wording import Worded, standards_in_words


def odour(dossier: Dossier) -> Annex | None:
    if (report := dossier.snapshot.odour) is None:
        return None
    columns = [
        key(20, _("Place")),
        text(28, _("What was measured")),
        text(40, _("Measurement")),
        amount(23, _("Measured")),
        amount(23, _("Limit")),
        text(46, _("Result")),
    ]
    lines = [Worded(row) for row in report.rows]
    standards = f"{_('Standards at the boundary')}: {standards_in_words(report.standards)}"
    lead = [
        _(
            "This assessment is advisory. It follows Japan's odour ordinance, which is not "
            "Georgian law, and it does not change the verdict under Art. 5."
        ),
        dossier.snapshot.plan.odour.description,
        f"{standards}. {report.standards.order}",
    ]
    notes = [translated(note) for note in report.notes]
    if any(line.is_indicative for line in lines):
        notes.append(
            "* " + _("This result is indicative: it rests on a figure that is not confirmed.")
        )
    return Annex(
        11,
        _("Odour assessment (advisory)"),
        Table(columns, [Block([_row(line) for line in lines])] if lines else []),
        notes,
        lead=[paragraph for paragraph in lead if paragraph],
        workings=[
            printed_working(_heading(line), line.row.outcome)
            for line in lines
            if line.row.outcome and line.row.measurement
        ],
    )


def _row(line: Worded) -> Row:
    return (
        line.place,
        line.subject,
        line.measurement or EMPTY,
        line.measured.replace(" ", "\n", 1),  # or the unit would break at its slash
        line.limit.replace(" ", "\n", 1) + "*" * line.is_indicative,
        f"{line.verdict}\n{line.remedy}".strip(),
    )


def _heading(line: Worded) -> str:
    building = f". {_('Governing building')}: {line.row.building}" if line.row.building else ""
    return f"{line.place}: {line.subject}{building}"
