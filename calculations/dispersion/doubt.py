"""A doubtful input, with the cautious values to try in its place."""

import re
import string
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from calculations.dispersion.site_data import Group, SiteData, Substance
from calculations.dispersion.site_fields import Key, Name
from calculations.messages import Message, message, refusal
from calculations.messages import gettext_noop as _
from calculations.records import Record

ALL_DOUBTS = "all-doubts"  # the trial of them all at once
MAX_DOUBTS = 200
_LISTED_OF_A_KIND = 5

_PLAIN_FORMAT = re.compile(r",?(\.\d\d?)?[dfg%]?")
SiteKey = Literal["status", "protected_area", "population", "boundary"]


class AddedRate(Record):
    """What a fraction gains, or with a negative rate loses."""

    source: Key
    code: Key
    g_s: float
    settling: float = 1
    modes: tuple[str, ...] = ()


class Caution(Record):
    """Values that replace those of a site. A source given as None is left out."""

    site: dict[SiteKey, Any] = Field(default_factory=dict)
    climate: dict[str, float] = Field(default_factory=dict)
    sources: dict[str, dict[str, float] | None] = Field(default_factory=dict)
    rates: tuple[AddedRate, ...] = ()
    backgrounds: dict[str, float] = Field(default_factory=dict)
    substances: tuple[Substance, ...] = ()  # added, where the site lacks them
    groups: tuple[Group, ...] = ()


def _printable(text: Message) -> Message:
    """A site file may come from anyone, so its templates may do no more than name values."""
    try:
        fields = [
            each[1:] for each in string.Formatter().parse(text.template) if each[1] is not None
        ]
        if all(
            name in text.values and name.isidentifier() and _PLAIN_FORMAT.fullmatch(spec or "")
            for name, spec, _conversion in fields
            if name is not None
        ):
            for value in text.values.values():
                if isinstance(value, Message):
                    _printable(value)
            text.render()
            return text
    except (ValueError, TypeError, OverflowError):
        pass
    raise refusal("template", _("This text does not fit its values."))


class Doubt(Record):
    name: Key
    place: Name
    cause: Annotated[Message, AfterValidator(_printable)]
    caution: Caution | None = None  # None where the doubt could only raise the verdict


def condensed(doubts: Sequence[Doubt]) -> tuple[Doubt, ...]:
    """Where they are too many to list, the first few of each kind, and the rest of it as one."""
    if len(doubts) <= MAX_DOUBTS:
        return tuple(doubts)
    by_name = defaultdict(list)
    for doubt in doubts:
        by_name[doubt.name].append(doubt)
    kept = []
    for name, alike in by_name.items():
        kept += alike[:_LISTED_OF_A_KIND]
        if rest := alike[_LISTED_OF_A_KIND:]:
            cause = message(_("{count} more figures raise the same doubt."), count=len(rest))
            caution = _joined([each.caution for each in rest if each.caution])
            kept.append(Doubt(name=name, place=rest[0].place, cause=cause, caution=caution))
    return tuple(kept)


def _joined(cautions: Sequence[Caution]) -> Caution:
    sources: dict[str, dict[str, float]] = defaultdict(dict)
    for caution in cautions:
        for name, values in caution.sources.items():
            sources[name] |= values or {}
    return Caution(
        sources=dict(sources),
        rates=tuple(rate for each in cautions for rate in each.rates),
        backgrounds={code: mg for each in cautions for code, mg in each.backgrounds.items()},
        groups=tuple(group for each in cautions for group in each.groups),
    )


def with_cautions(site: SiteData, cautions: Iterable[Caution]) -> dict[str, Any]:
    """The site as plain data, with these values in place and no grid."""
    data = site.model_dump(exclude={"grid", "doubts"})
    sources = {each["id"]: each for each in data["sources"]}
    substances = {each["code"]: each for each in data["substances"]}
    groups = {each["code"]: each for each in data["groups"]}
    for caution in cautions:
        data.update(caution.site.items())
        data["climate"] |= caution.climate
        groups |= {each.code: each.model_dump() for each in caution.groups}
        for substance in caution.substances:
            substances.setdefault(substance.code, substance.model_dump())
        for code in caution.backgrounds.keys() & substances.keys():
            substances[code]["background"] = caution.backgrounds[code]
        for name, values in caution.sources.items():
            if values is None:
                sources.pop(name, None)
            elif name in sources:
                sources[name] |= values
        for rate in caution.rates:
            if rate.source in sources:
                _add(rate, sources[rate.source])
    lists = {"sources": sources, "substances": substances, "groups": groups}
    return data | {key: list(entries.values()) for key, entries in lists.items()}


def _add(rate: AddedRate, source: dict[str, Any]) -> None:
    g_s = {(e["code"], e["settling"], e["modes"]): e["g_s"] for e in source["emissions"]}
    key = (rate.code, rate.settling, rate.modes)
    g_s[key] = max(0.0, g_s.get(key, 0.0) + rate.g_s)
    source["emissions"] = [
        {"code": code, "settling": settling, "modes": modes, "g_s": value}
        for (code, settling, modes), value in g_s.items()
    ]
