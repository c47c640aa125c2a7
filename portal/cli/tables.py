"""`tlve import` and `tlve export`: between other people's files and a site file's sources."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.cli.console import AsJson, print_json, read_file, refusing_bad_input

app = typer.Typer()


def _decimal_mark(given: str) -> str:
    marks = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
    if given not in marks:
        raise typer.BadParameter("must be point or comma")
    return marks[given]


Encoding = Annotated[str | None, typer.Option(help="Encoding of a text file, such as cp1251.")]
Sheet = Annotated[
    str | None, typer.Option(help="The workbook's sheet, or the number of a Word table.")
]
DecimalOption = Annotated[
    Any,
    typer.Option(
        parser=_decimal_mark, metavar="point|comma", help="Settles a number such as 1,234."
    ),
]


class System(StrEnum):
    LOCAL = "local"
    UTM37 = "utm37"
    UTM38 = "utm38"
    GEOGRAPHIC = "geographic"


@app.command("import")
def import_sources(
    table: Annotated[
        Path, typer.Argument(help="A workbook, CSV or .docx file, or Ekolog's XML or JSON.")
    ],
    as_json: AsJson = False,
    encoding: Encoding = None,
    decimal: DecimalOption = None,
    sheet: Sheet = None,
    system: Annotated[
        System | None,
        typer.Option(help="The coordinates' system. Degrees become metres of UTM zone 38N."),
    ] = None,
    variant: Annotated[
        list[str] | None,
        typer.Option(help="The variant to take: 2 for every source, or 0001=2 for one."),
    ] = None,
    catalogue: Annotated[
        Path | None, typer.Option(help="Ekolog's POLL.jpol, for the limits of what is emitted.")
    ] = None,
) -> None:
    """Read an inventory: our template, Annex 5, the Russian form, or ERA's or Ekolog's export."""
    from portal.tables import detect_layout, is_source_table, read_source_table, read_table
    from portal.tables.ekolog_catalogue import catalogue_of, read_catalogue
    from portal.tables.ekolog_files import is_xml_or_json, read_ekolog_lists
    from portal.tables.limits import MAX_FILE_BYTES
    from portal.tables.source_variants import variants_named
    from portal.tables.sources import SourceTable

    with refusing_bad_input(table):
        content = read_file(table, MAX_FILE_BYTES)
        lists = read_ekolog_lists(content, encoding) if is_xml_or_json(content) else {}
        limits = catalogue_of(lists["POLL"]) if lists.get("POLL") else None
        found = SourceTable()
        if not limits or lists.get("IST"):
            options = {"encoding": encoding, "decimal": decimal, "sheet": sheet}
            cells = read_table(content, prefer=is_source_table, **options)
            found = read_source_table(
                cells,
                detect_layout(cells),
                system=system.value if system else None,
                variants=variants_named(variant or []),
            )
    if catalogue:
        with refusing_bad_input(catalogue):
            limits = read_catalogue(read_file(catalogue, MAX_FILE_BYTES))
    printed = {"sources": found.sources}
    if limits:
        emitted = {each["code"] for source in found.sources for each in source["emissions"]}
        codes = sorted(emitted if found.sources else limits.substances)
        printed["substances"] = [limits.substances[c] for c in codes if c in limits.substances]
        found.warnings += limits.warnings_for(codes)
    for level, remarks in (("note", found.notes), ("warning", found.warnings)):
        for remark in remarks:
            typer.echo(f"{table}: {level}: {remark.render()}", err=True)
    if as_json:
        print_json(printed)
        return
    if found.sources:
        _print_sources(found.sources)
    if limits:
        _print_substances(printed["substances"])


@app.command("export")
def export_sources(
    site: Annotated[Path, typer.Argument(help="A site file.")],
    xml: Annotated[Path | None, typer.Argument(help="By default, standard output.")] = None,
) -> None:
    """Write a site's sources as Ekolog's XML."""
    from calculations.dispersion.site import MAX_FILE_BYTES, read_site
    from portal.tables.ekolog_export import write_ekolog_xml

    with refusing_bad_input(site):
        content = write_ekolog_xml(read_site(read_file(site, MAX_FILE_BYTES)))
    if xml is None:
        typer.echo(content, nl=False)
        return
    with refusing_bad_input(xml):
        if xml.exists() and xml.samefile(site):
            raise refusal("", _("This is the site file. Name another file to write."))
        try:
            xml.write_bytes(content)
        except OSError as error:
            cause = _("Cannot write the file: {cause}.")
            raise refusal("", cause, cause=str(error.strerror)) from None


def _print_substances(substances: list[dict[str, Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table("Code", "Name", "Single, mg/m³", "Daily, mg/m³", box=box.SIMPLE_HEAD)
    for each in substances:
        limits = (f"{each[key]:g}" if key in each else "" for key in ("tlvc_single", "tlvc_daily"))
        table.add_row(each["code"], each["name"], *limits)
    Console(markup=False, emoji=False, highlight=False).print(table)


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
