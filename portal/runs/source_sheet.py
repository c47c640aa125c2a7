"""One source taken alone: its working for one substance, and its minimum height (Art. 9)."""

from calculations.dispersion.height import StackHeight, stack_height
from calculations.dispersion.pollutants import pollutants_of
from calculations.dispersion.site import Site, Source
from calculations.messages import gettext_noop, refusal


def source_named(site: Site, name: str) -> Source:
    source = next((each for each in site.sources if each.id == name), None)
    if source is None:
        raise refusal("id", gettext_noop("The site has no source {id}."), id=name)
    return source


def source_sheet(
    site: Site, name: str, code: str | None, settling: float | None = None
) -> dict[str, object]:
    """With no code, the report is for the first substance that the source emits."""
    from calculations.dispersion.report import source_report

    source = source_named(site, name)
    code = code or next((emission.code for emission in source.emissions), "")
    height: StackHeight | None = None
    if source.kind == "point":
        height = stack_height(site, source, pollutants_of(site))
    return {"report": source_report(site, name, code, settling), "height": height}
