"""`tlve ground`: the map and the heights that plans are checked against."""

import math
import sys
from pathlib import Path
from typing import Annotated

import typer

from calculations.messages import InputError
from portal.cli.console import AsJson, print_json
from portal.cli.django_setup import faults_explained, stop, upgrade

app = typer.Typer()
_commands = typer.Typer(help="Load and query the map and the heights.", no_args_is_help=True)
app.add_typer(_commands, name="ground", rich_help_panel="Administration")


@_commands.command()
def load(
    files: Annotated[list[Path], typer.Argument(help=".osm, .osm.pbf and GeoTIFF files.")],
    credit: Annotated[
        str, typer.Option(help="Whose heights these are.", show_default="from the files")
    ] = "",
) -> None:
    """Replace the map, the heights or both. The portal may be serving meanwhile."""
    upgrade()
    from rich.console import Console
    from rich.text import Text

    from portal.ground import actions

    console, shown = Console(stderr=True), dict[str, int]()

    def report(what: str, count: int) -> None:
        status.update(Text(f"{what}: {count:,}"))
        if not console.is_terminal and count >= 2 * shown.get(what, 0):  # a log gets a few lines
            typer.echo(f"{what}: {count:,}", err=True)
            shown[what] = count

    try:
        with faults_explained(), console.status("Reading") as status:
            counts = actions.load(files, report, heights_credit=credit)
    except InputError as error:
        raise stop(f"{error}\nThe earlier data is unchanged.") from None
    incomplete = counts.pop("incomplete", 0)
    typer.echo("Loaded: " + ", ".join(f"{count:,} {what}" for what, count in counts.items()) + ".")
    if incomplete:
        typer.echo(f"Left out: {incomplete:,} features whose points are not all in the file.")


@_commands.command(context_settings={"ignore_unknown_options": True})
def near(
    longitude: Annotated[float, typer.Argument(metavar="LON", min=-180, max=180)],
    latitude: Annotated[float, typer.Argument(metavar="LAT", min=-84, max=84)],
    radius: Annotated[float, typer.Option(metavar="M", min=0, max=20_000)] = 500,
    as_json: AsJson = False,
) -> None:
    """Say whose ground a position is on, how steep it is, and which sensitive places are near.

    The answer is JSON unless it goes to a terminal.
    """
    if math.isnan(longitude + latitude + radius):
        raise stop("LON, LAT and --radius must be numbers.")
    upgrade()
    from portal.ground import lookups, terrain
    from portal.ground.borders import whereabouts
    from portal.ground.models import Dataset
    from portal.ground.tiling import Plane

    where, heights = whereabouts(longitude, latitude), lookups.current(Dataset.Kind.HEIGHTS)
    plane, reach_m = Plane.around(longitude, latitude), max(radius, terrain.LEAST_RADIUS_M)
    relief = terrain.terrain_around(heights.pk, plane, reach_m) if heights else None
    places = lookups.places_near(longitude, latitude, radius)
    facts = {
        "region": where.region,
        "municipality": where.municipality.name
        if where.municipality
        else where.unknown_name or None,
        "drop_m_per_km": relief.drop_m_per_km if relief else None,
    }
    if lookups.current(Dataset.Kind.MAP) is None:
        typer.echo("No map is loaded, so the surroundings are unchecked.", err=True)
    if as_json or not sys.stdout.isatty():
        print_json(facts | {"places": [vars(each) for each in places]})
        return
    for name, value in facts.items():
        typer.echo(f"{name}: {'not known' if value is None else value}")
    for each in places:
        typer.echo(f"{each.distance_m:8.0f} m  {each.kind:<11} {each.id:<18} {each.name or ''}")
