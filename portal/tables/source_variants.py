"""Variants of one source never run together, so one of them is taken and the others are named."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from calculations.messages import Problem, message, refusal
from calculations.messages import gettext_noop as _
from portal.tables.source_rows import SourceRows

EVERY_SOURCE = ""

_EXCLUDED = ("-", "-1")  # in Ekolog's tables, and in its files
_GAS_KEYS = ("speed_ms", "flow_m3s")


def variants_named(texts: Iterable[str]) -> dict[str, str]:
    """`2` chooses for every source that has such a variant, and `0001=2` for one source."""
    pairs = (each.rpartition("=") for text in texts for each in text.split(",") if each.strip())
    return {source.strip(): variant.strip() for source, _sign, variant in pairs}


def check_choices(sources: Mapping[str, SourceRows], chosen: Mapping[str, str]) -> None:
    for name, variant in chosen.items():
        meant = [rows for rows in sources.values() if name in (EVERY_SOURCE, rows.id)]
        if not any(variant in (rows.variant, *rows.other_variants) for rows in meant):
            given = f"{name}={variant}" if name else variant
            raise refusal("", _("The file has no variant {given}."), given=given[:60])


def choose_variant(
    first: SourceRows, chosen: Mapping[str, str], warnings: list[Problem]
) -> SourceRows | None:
    """The chosen one, else the one that emits the most of everything. None if all are excluded."""
    variants = [first, *(_completed(each, first) for each in first.other_variants.values())]
    if len(variants) > 1 and not first.variant and not first.emissions:
        del variants[0]  # a row that only heads the variants
    wanted = chosen.get(first.id, chosen.get(EVERY_SOURCE))
    counted = []
    for variant in variants:
        use = variant.cells.pop("use", None)
        is_asked_for = len(variants) > 1 and variant.variant == wanted
        if use and use.value in _EXCLUDED and not is_asked_for:
            name = f"{first.id} ({variant.variant})" if len(variants) > 1 else first.id
            cause = _("Source {id} is excluded from the calculation in the file, and was left out.")
            warnings.append(Problem(use.place, message(cause, id=name)))
        else:
            counted.append(variant)
    if len(counted) < 2:
        return next(iter(counted), None)
    place = first.cells["source"].place
    names = ", ".join(each.variant or "–" for each in counted)
    taken = next((each for each in counted if each.variant == wanted), None)
    if taken:
        cause = _(
            "Source {id} has the variants {names}, which never run together. Variant {taken} is "
            "taken, as you chose, and the others are left out. The plant must comply in each."
        )
    elif taken := _covering(counted):
        cause = _(
            "Source {id} has the variants {names}, which never run together. Variant {taken} "
            "emits the most and is taken; the others are left out. The plant must comply in each."
        )
    else:
        cause = _(
            "Source {id} has the variants {names}, which never run together, and none emits the "
            "most of every substance. Choose a variant (--variant), and calculate each in turn."
        )
        raise refusal(place, cause, id=first.id, names=names)
    warnings.append(Problem(place, message(cause, id=first.id, names=names, taken=taken.variant)))
    return taken


def _completed(variant: SourceRows, first: SourceRows) -> SourceRows:
    """A later variant's row often gives only what differs from the first's."""
    own = {"use", *(_GAS_KEYS if any(key in variant.cells for key in _GAS_KEYS) else ())}
    shared = {key: cell for key, cell in first.cells.items() if key not in own}
    return replace(variant, cells=shared | variant.cells)


def _covering(variants: list[SourceRows]) -> SourceRows | None:
    rates = [_rates(variant) for variant in variants]
    highest: dict[object, float] = {}
    for code, g_s in (item for each in rates for item in each.items()):
        highest[code] = max(g_s, highest.get(code, 0))
    for variant, own in zip(variants, rates, strict=True):
        if all(own.get(code, 0) >= g_s for code, g_s in highest.items()):
            return variant
    return None


def _rates(variant: SourceRows) -> dict[object, float]:
    rates: dict[object, float] = {}
    for emission in variant.emissions.values():
        if "code" in emission and "g_s" in emission and isinstance(emission["g_s"].value, float):
            code = emission["code"].value
            rates[code] = rates.get(code, 0) + emission["g_s"].value
    return rates
