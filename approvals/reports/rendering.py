"""The signed PDF of a report. Its form is built from the annexes of a plan."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from approvals.reports.account import Account, Finding, Total
from approvals.reports.content import YEARLY_UNITS
from calculations.messages import Message
from portal.catalogue.extract import extract_for
from portal.core.translating import translated
from portal.documents.models import Document
from portal.documents.plan.tables import Block, Column, Row, Table, amount, key, text
from portal.plans.naming import PlanNames

TITLE = gettext_lazy("Annual report of emissions")
OPERATOR_BOX, AUTHORITY_BOX = "operator", "authority"

T = TypeVar("T", bound=Total)


def named(rows: Sequence[T]) -> list[tuple[str, T]]:
    """Each row with its substance's code and name."""
    names = PlanNames(extract_for({each.code for each in rows}))
    return [(names.substance(each.code), each) for each in rows]


def named_findings(account: Account) -> list[Finding]:
    """A finding's `where` is a code, or a source and a code. Sources may look like codes."""
    names = PlanNames(extract_for({each.code for each in account.totals}))

    def with_name(finding: Finding) -> Finding:
        if "where" not in (values := finding.text.values):
            return finding
        source, comma, code = str(values["where"]).rpartition(", ")
        where = f"{source}{comma}{names.substance(code)}"
        text = Message(finding.text.template, {**values, "where": where})
        return finding.model_copy(update={"text": text})

    return list(map(with_name, account.findings))


def render(document: Document) -> bytes:
    from portal.documents.typesetting import typeset

    report = document.annual_report
    context = {
        "title": f"{TITLE}, {report.year}",
        "issuer": document.signatures.earliest("number").body,
        "number": report.number,
        "date": report.submitted_at,
        "boxes": [OPERATOR_BOX, AUTHORITY_BOX],
        "report": report,
        "account": report.signed_account,
        "findings": named_findings(report.signed_account),
        "tables": [
            (heading, Table(columns, [Block(rows)]))
            for heading, columns, rows in _tables(report.signed_account)
            if rows
        ],
    }
    return typeset("reports/paper.html", context)


def _tables(account: Account) -> Iterator[tuple[str, list[Column], Sequence[Row]]]:
    def tonnes(label: str) -> Column:
        return amount(24, f"{label}, {_('t/year')}", digits=6)

    compared = [tonnes(_("Emitted")), tonnes(_("Permitted")), text(40, _("Result"))]
    source, substance = key(20, _("Emission source")), text(62, _("Substance"))
    yield (
        _("The whole facility"),
        [substance, *compared],
        [(name, *_compared(each)) for name, each in named(account.totals)],
    )
    yield (
        _("Each source"),
        [source, substance, *compared],
        [(each.source, name, *_compared(each)) for name, each in named(account.amounts)],
    )
    entries = account.entries
    hours = amount(28, f"{_('Working time')}, {_('h/year')}", digits=6)
    yield (
        _("Hours worked"),
        [key(22, _("Release source")), text(90, _("Name")), hours, tonnes(_("Material used"))],
        [(str(row.release), row.name, row.hours, row.material_t) for row in entries.hours],
    )
    for heading, rows in ((_("Fuel burnt"), entries.fuels), (_("Goods produced"), entries.output)):
        yield (
            heading,
            [text(100, _("Name")), amount(30, _("Amount"), digits=8), text(34, _("Unit"))],
            [(row.name, row.amount, translated(YEARLY_UNITS[row.unit])) for row in rows],
        )
    steps = [text(48, _("Basis of the figure")), text(76, _("Formula")), amount(18, _("Result"))]
    yield _("How the tonnes were found"), [source, key(14, _("Code")), *steps], [*_working(account)]


def _compared(row: Total) -> Row:
    return row.t_year, row.limit_t_year, str(row.verdict.label)


def _working(account: Account) -> Iterator[Row]:
    for row in account.amounts:
        for step in row.working:
            label = ", ".join(filter(None, (translated(step.label), step.subject, step.clause)))
            yield row.source, row.code, label, f"{step.formula}\n{step.values_text}", step.result
        if row.origin == "typed":
            yield row.source, row.code, f"{_('Typed')}: {row.basis}", "", row.t_year
