"""Part (e): each rate with its basis, or with its method's working."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from calculations.methods import Outcome, get_method
from calculations.methods.working import Step
from portal.core.figures import EMPTY, figure
from portal.core.translating import translated
from portal.documents.plan.dossier import Dossier
from portal.documents.plan.tables import Block, Row, Table, amount, text, tonnes
from portal.plans.inventory import Stream
from portal.web.record_fields import label_of, shown


@dataclass(frozen=True)
class PrintedWorking:
    title: str
    method: str
    table: Table
    notes: list[str]


def _release_label(stream: Stream) -> str:
    return f"№ {stream.release.number} {stream.release.name} → {stream.release.source}"


def rates_table(dossier: Dossier) -> Table:
    released, emitted = _("Released"), _("Emitted")
    columns = [
        text(59, _("Harmful substance")),
        amount(18, released, _("g/s")),
        tonnes(18, released, _("t/year")),
        amount(19, _("Trapped") + ", %", digits=6),
        amount(18, emitted, _("g/s")),
        tonnes(18, emitted, _("t/year")),
        text(43, _("Basis of the figure")),
    ]
    blocks = [
        Block([_rate_row(dossier, stream) for stream in streams], _release_label(streams[0]))
        for streams in dossier.streams_by_release
    ]
    return Table(columns, blocks)


def _rate_row(dossier: Dossier, stream: Stream) -> Row:
    return (
        dossier.label_of(stream.code),
        stream.released_g_s,
        stream.released_t,
        stream.efficiency_pct if stream.devices else None,
        stream.emitted_g_s,
        stream.emitted_t,
        _basis(stream),
    )


def _basis(stream: Stream) -> str:
    if (load := stream.tested_load_pct) is not None and load < 100:
        return _("A test at {load} per cent load, worked below").format(load=figure(load))
    return _("Calculated below") if stream.outcome else stream.basis or EMPTY


def workings_of(dossier: Dossier) -> list[PrintedWorking]:
    return [
        printed_working(
            f"{_release_label(stream)}: {dossier.label_of(stream.code)}",
            stream.outcome,
            stream.basis,
        )
        for stream in dossier.snapshot.streams
        if stream.outcome
    ]


def printed_working(title: str, outcome: Outcome, basis: str = "") -> PrintedWorking:
    method = get_method(outcome.method)
    columns = [
        text(44, _("Step")),
        text(52, _("Formula")),
        text(48, _("Values")),
        amount(28, _("Result")),
    ]
    notes = [translated(note) for note in outcome.notes]
    if outcome.indicative:
        notes.insert(0, _("This result is indicative: it rests on a figure that is not confirmed."))
    if given := _inputs_in_words(outcome):
        notes.insert(0, f"{_('Inputs')}. {given}.")
    if basis:
        notes.insert(0, f"{_('Basis of the figure')}: {basis}")
    table = Table(columns, [Block([_step_row(step, method.origin) for step in outcome.working])])
    named = f"{translated(method.title)}. {translated(method.origin)}"
    return PrintedWorking(title, named, table, notes)


def _inputs_in_words(outcome: Outcome) -> str:
    """The steps use the source's symbols, which a reviewer may not have at hand."""
    fields = get_method(outcome.method).inputs.model_fields
    parts = []
    for name, field in fields.items():
        if (value := outcome.inputs.get(name)) is not None and not isinstance(value, list):
            written = figure(value, 6) if isinstance(value, float) else shown(value, field)
            parts.append(f"{label_of(field)}: {written}")
    return "; ".join(parts)


def _step_row(step: Step, usual_origin: str) -> Row:
    origin = translated(step.origin) if step.origin != usual_origin else ""
    cited = ", ".join(filter(None, (origin, step.clause)))
    values = (f"{symbol}\xa0=\xa0{figure(value, 6)}" for symbol, value in step.values.items())
    return (
        ": ".join(filter(None, (step.subject, translated(step.label)))),
        f"{step.formula} ({cited})" if cited else step.formula,
        "; ".join(values),
        f"{figure(step.result)} {translated(step.unit)}",
    )
