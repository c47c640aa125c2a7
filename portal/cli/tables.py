"""`tlve import`: a source table as the sources of a site file."""

from pathlib import Path
from typing import Annotated, Any

import typer

from portal.cli.console import AsJson, print_json, read_file, refusing_bad_input

app = typer.Typer()


def _decimal_mark(given: str) -> str:
    marks = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
    if given not in marks:
        raise typer.BadParameter("must be point or comma")
    return marks[given]


Encoding = Annotated[str | None, typer.Option(help="Encoding of a text file, such as cp1251.")]
Sheet = Annotated[str | None, typer.Option(help="The workbook's sheet to read.")]
DecimalOption = Annotated[
    Any,
    typer.Option(
        parser=_decimal_mark, metavar="point|comma", help="Settles a number such as 1,234."
    ),
]


@app.command("import")
def import_sources(
    table: Annotated[Path, typer.Argument(help="An .xlsx, .xls, .ods or CSV source table.")],
    as_json: AsJson = False,
    encoding: Encoding = None,
    decimal: DecimalOption = None,
    sheet: Sheet = None,
) -> None:
    """Read a source table: our template, or Annex 5."""
    from portal.tables import detect_layout, is_source_table, read_source_table, read_table
    from portal.tables.limits import MAX_FILE_BYTES

    with refusing_bad_input(table):
        cells = read_table(
            read_file(table, MAX_FILE_BYTES),
            encoding=encoding,
            decimal=decimal,
            sheet=sheet,
            prefer=is_source_table,
        )
        found = read_source_table(cells, detect_layout(cells))
    for warning in found.warnings:
        typer.echo(f"{table}: warning: {warning.render()}", err=True)
    if as_json:
        print_json({"sources": found.sources})
    else:
        _print_sources(found.sources)


def _print_sources(sources: list[dict[str, Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    def shown(entry: dict[str, Any], *keys: str, between: str = "") -> str:
        return between.join(f"{entry[key]:.10g}" for key in keys if key in entry)

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for title in ("Source", "Kind", "x, y", "H, m", "D, m", "m/s", "°C", "Code", "g/s", "t/year"):
        table.add_column(title, overflow="fold")
    for source in sources:
        place = (shown(source, "x", "y", between=", "), shown(source, "x2", "y2", between=", "))
        emissions = source["emissions"]
        table.add_row(
            source["id"],
            source["kind"],
            " to ".join(filter(None, place)),
            shown(source, "height_m"),
            shown(source, "outlet_length_m", "outlet_width_m", between="×")
            or shown(source, "diameter_m"),
            shown(source, "speed_ms"),
            shown(source, "temperature_c"),
            "\n".join(emission["code"] for emission in emissions),
            *("\n".join(shown(each, key) for each in emissions) for key in ("g_s", "t_year")),
        )
    Console(markup=False, emoji=False, highlight=False).print(table)
