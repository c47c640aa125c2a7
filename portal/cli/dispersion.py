"""`tlve calc`, `tlve height`, `tlve limits` and `tlve compile`."""

import io
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.cli.console import AsJson, print_json, read_file, refusing_bad_input

if TYPE_CHECKING:
    from calculations.dispersion.result import Result, WorstCase
    from calculations.dispersion.site import Site

app = typer.Typer()

SiteFile = Annotated[Path, typer.Argument(metavar="SITE", help="A tlve-site/1 file.")]
Threads = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Cores to use.", show_default="all")
]
Cell = str | float | None


@app.command()
def calc(path: SiteFile, as_json: AsJson = False, threads: Threads = None) -> None:
    """Calculate the dispersion of a site's emissions, and judge it."""
    with refusing_bad_input(path):
        site = _read(path)
    from calculations.dispersion.engine import calculate

    with _compiling_announced():
        result = calculate(site, threads=threads or _cores())
    if as_json:
        print_json(result.model_dump(mode="json"))
    else:
        _show_result(site, result)


@app.command()
def height(
    path: SiteFile,
    as_json: AsJson = False,
    together: Annotated[
        bool, typer.Option("--together", help="Find heights with which the whole site complies.")
    ] = False,
) -> None:
    """Find the minimum height of each point source, taken alone (Art. 9)."""
    with refusing_bad_input(path):
        site = _read(path)
    if together:
        _heights_together(site, as_json)
        return
    from calculations.dispersion.height import find_heights

    heights = find_heights(site)
    if as_json:
        print_json(heights.model_dump(mode="json"))
        return
    _show_table(
        "Minimum heights",
        ("Source", "Today, m", "Minimum, m", "Governed by"),
        (
            (each.id, each.height_m, each.min_height_m or "none is enough", each.governed_by)
            for each in heights.sources
        ),
        digits=6,
    )
    _show_table(
        "The law's iteration, for the substance or group that governs",
        ("Source", "Formula", "H, m", "m", "n"),
        (
            (each.id, step.formula, step.height_m, step.m, step.n)
            for each in heights.sources
            for demand in each.demands
            if demand.code == each.governed_by
            for step in demand.working
        ),
    )
    _show_warnings(heights.warnings)


@app.command()
def limits(
    path: SiteFile,
    as_json: AsJson = False,
    fix: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Keep this source's rates. Repeatable.")
    ] = None,
    weight: Annotated[
        list[str] | None,
        typer.Option(metavar="ID=COST", help="The cost of a cut at a source; 1 by default."),
    ] = None,
    threads: Threads = None,
) -> None:
    """Find the emission rates that comply with the least total cut."""
    with refusing_bad_input(path):
        site, weights = _read(path), dict(map(_weight, weight or ()))
        from calculations.dispersion.limits import find_limits

        with _compiling_announced():
            found = find_limits(site, fix or (), weights, threads=threads or _cores())
    if as_json:
        print_json(found.model_dump(mode="json"))
        return
    if not found.feasible:
        _say("No cut makes the site comply.", "bold red")
    elif found.total_cut_g_s:
        _say(f"The site complies after a cut of {found.total_cut_g_s:.4g} g/s in all.", "bold")
    else:
        _say("The site complies at today's rates.", "bold green")
    _show_table(
        "Limits",
        ("Source", "Code", "F", "Today, g/s", "Allowed, g/s", "Further trapping, %"),
        (
            (row.id, row.code, row.settling, row.g_s, row.allowed_g_s, row.trapping_pct)
            for row in found.limits
        ),
        digits=5,
    )
    _show_warnings(found.warnings)


@app.command("compile")
def compile_kernel() -> None:
    """Compile the kernel for this processor now, so that no calculation waits for it."""
    from calculations.dispersion.glance import warm_up

    with _compiling_announced():
        warm_up()


def _heights_together(site: "Site", as_json: bool) -> None:
    from calculations.dispersion.height import ABATEMENT_FIRST
    from calculations.dispersion.raising import find_raises

    with _compiling_announced():
        found = find_raises(site)
    warnings = [str(each) for each in (*found.notices, ABATEMENT_FIRST)]
    if as_json:
        print_json(found.model_dump(mode="json") | {"warnings": warnings})
        return
    if found.raises:
        rows = ((each.id, each.height_m, each.needed_m) for each in found.raises)
        _show_table("Heights that comply together", ("Source", "Today, m", "Needed, m"), rows)
    elif found.feasible:
        _say("The site complies at today's heights.", "bold green")
    _show_warnings(warnings)


def _compiling_announced() -> AbstractContextManager[None]:
    from calculations.dispersion.kernel.compiling import noticing_compilation

    def announce() -> None:
        if sys.stderr.isatty():  # a program that reads our output wants only errors there
            typer.echo("Compiling the kernel for this processor. This happens once.", err=True)

    return noticing_compilation(announce)


def _read(path: Path) -> "Site":
    from calculations.dispersion.site import MAX_FILE_BYTES, read_site

    return read_site(read_file(path, MAX_FILE_BYTES))


def _weight(option: str) -> tuple[str, float]:
    name, _equals, cost = option.rpartition("=")
    try:
        return name, float(cost.replace(",", ".") if name else "")
    except ValueError:
        raise refusal(
            "--weight", _("Write a source and a number, like e-1=3, not {given}."), given=option
        ) from None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _show_result(site: "Site", result: "Result") -> None:
    _say(site.name, "bold")
    if result.complies:
        where = " at a place that decides" if result.excess else ""
        _say(f"Complies: no share of TLVC is above {result.limit:g}{where}.", "bold green")
    else:
        codes = ", ".join(each.code for each in result.verdicts if each.complies is False)
        _say(
            f"Does not comply: the share of TLVC is above {result.limit:g} for {codes}.", "bold red"
        )
    if result.excess:
        codes = ", ".join(each.code for each in result.excess)
        _say(f"Ground outside the boundary is over the limit for {codes}.", "bold red")
    if result.rests_on_a_doubt:
        _say("The verdict rests on a doubtful figure. See the notes below.", "bold red")
    names = {substance.code: substance.name for substance in site.substances}
    words = {True: "complies", False: "EXCEEDS", None: "not judged"}
    _show_table(
        "Verdicts",
        ("Code", "Name", "TLVC", "Cf", "Share", "Worst place", "Verdict"),
        (
            (
                each.code,
                " + ".join(each.members) or names[each.code],
                each.tlvc,
                each.background,
                each.share,
                each.place.id or "500 m line",
                words[each.complies],
            )
            for each in result.verdicts
        ),
    )
    _show_table(
        "Sources",
        ("Source", "Code", "F", "Cm, mg/m³", "Xm, m", "um, m/s"),
        ((row.id, row.code, row.settling, row.cm, row.xm, row.um) for row in result.sources),
        digits=5,
    )
    case_columns = ("Code", "C", "C'f", "Share", "Wind from", "Main source")
    _show_table(
        "Receptors",
        ("Place", *case_columns),
        ((row.id + ("" if row.decides else " (far)"), *_case(row)) for row in result.receptors),
    )
    _show_table(
        "The worst point of the 500 m line",
        ("x, y", *case_columns),
        ((f"{round(row.x)}, {round(row.y)}", *_case(row)) for row in result.limit_line),
    )
    _show_table(
        "Over the limit outside the boundary",
        ("x, y", "Code", "Share", "Area, m²"),
        (
            (f"{round(row.x)}, {round(row.y)}", row.code, row.share, f"{row.area_m2:,.0f}")
            for row in result.excess
        ),
    )
    _show_table(
        "The highest node of the grid",
        ("x, y", "Code", "C", "Share"),
        (
            (f"{row.x:.10g}, {row.y:.10g}", row.code, row.max_concentration, row.max_share)
            for row in result.fields
        ),
    )
    _say("\nTLVC, Cf, C and C'f are in mg/m³, or for a group in shares of TLVC.", "dim")
    _show_warnings(result.warnings)


def _case(row: "WorstCase") -> tuple[Cell, ...]:
    wind = (
        f"{round(row.wind_from_deg) % 360}°, {row.wind_ms:.1f} m/s" if row.concentration else None
    )
    if wind and row.mode:
        wind += f" ({row.mode})"
    main = next((f"{each.id} {each.part:.0%}" for each in row.main_sources), None)
    return row.code, row.concentration, row.background, row.share, wind, main


def _show_table(
    title: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]], digits: int = 4
) -> None:
    if not (listed := list(rows)):
        return
    table = Table(
        title=title,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        collapse_padding=True,
    )
    for heading, cells in zip(columns, zip(*listed, strict=True), strict=True):
        numeric = any(isinstance(cell, float | int) for cell in cells)
        table.add_column(heading, justify="right" if numeric else "left", overflow="fold")
    for row in listed:
        table.add_row(*(_text(cell, digits) for cell in row))
    _console().print("", table)


def _text(cell: Cell, digits: int = 4) -> Text:
    """Plain text: neither markup nor a terminal's control codes in a name take effect."""
    if isinstance(cell, str):
        return Text("".join(c if c.isprintable() or c == "\n" else " " for c in cell))
    return Text("–" if cell is None else f"{cell:.{digits}g}")


def _console() -> Console:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy code page lacks Georgian, and even ³
        sys.stdout.reconfigure(errors="replace")
    return Console()


def _say(text: str, style: str) -> None:
    _console().print(_text(text), style=style, soft_wrap=True)


def _show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _say(f"Note: {warning}", "yellow")
