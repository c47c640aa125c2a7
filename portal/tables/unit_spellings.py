"""Units as people write them in English, Georgian and Russian, and the symbols that Pint knows."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from portal.tables.limits import MAX_CELL_CHARACTERS

# By kind, then by symbol. A year is not a time here: g/s is a peak, and t/year does not give it.
_SPELLINGS = {
    "temperature": {
        "°C": r"(?:{degree}|[oо])[cс]|c|с(?! \w)|{degree}?(?:celsius|centigrade|цельси\w+|ცელს\w*)",
        "K": r"{degree}[kк]|k|к(?! \w)|{degree}?(?:kelvins?|кельвин\w*|კელვინ\w*)",
        "°F": r"{degree}[fф]|f|{degree}?(?:fahrenheit|фаренгейт\w*|ფარენჰ?[ეა]იტ\w*)",
    },
    "length": {
        "mm": r"mm|millimet(?:er|re)s?|мм|миллиметр\w*|მმ|მილიმეტრ\w*",
        "cm": r"cm|centimet(?:er|re)s?|см|сантиметр\w*|სმ|სანტიმეტრ\w*",
        "dm": r"dm|decimet(?:er|re)s?|дм|дециметр\w*|დმ|დეციმეტრ\w*",
        "km": r"km|kilomet(?:er|re)s?|км|километр\w*|კმ|კილომეტრ\w*",
        "m": r"m|met(?:er|re)s?|м|метр(?:а|ы|ов|ах)?|მ|მეტრ\w*",
        "ft": r"ft|feet|foot|фут(?:а|ы|ов|ах)?|фт|ფუტ\w*|ფტ",
        "in": r"inch(?:es)?|ins?(?! *[\w(°])|дюйм\w*|დუიმ\w*",
        "yd": r"yds?|yards|ярд\w*|იარდ\w*",
        "mi": r"miles?",
    },
    "volume": {"L": r"l|lit(?:er|re)s?|л|литр\w*|ლ|ლიტრ\w*"},
    "mass": {
        "µg": r"μg|ug|micrograms?|мкг|микрограмм\w*|მკგ|მიკროგრამ\w*",
        "mg": r"mg|milligram(?:me)?s?|мг|миллиграмм\w*|მგ|მილიგრამ\w*",
        "kg": r"kgs?|kilogram(?:me)?s?|кг|килограмм\w*|კგ|კილოგრამ\w*",
        "g": r"g|gm|gram(?:me)?s?|гр?|грамм\w*|გრ?|გრამ\w*",
        "t": r"(?:metric )?ton(?:ne)?s?|t|тн?|тонн\w*|ტ|ტონა\w*|ტონებ\w*",
        "lb": r"lbs?|pounds?|фунт\w*|ფუნტ\w*",
    },
    "angle": {"°": r"(?:decimal )?{word}(?! ?[^\W\d])|°(?! ?[^\W\d])", "rad": r"rad|radians?|рад"},
    "unknown": {"knots": r"knots?|kts?|узл\w+", "°R": r"{degree}r|{degree}?(?:rankine|r[eé]aumur)"},
    "share": {"%": "%", "ppm": "ppmv?", "ppb": "ppbv?"},
}
_PERIODS = {
    "s": r"s|secs?|seconds?|[сc]|сек|секунд\w*|წმ|წამ\w*",
    "min": r"mins?|minutes?|мин|минут\w*|წთ|წუთ\w*",
    "h": r"h|hrs?|hours?|ч|час\w*|სთ|საათ\w*",
    "day": r"d|days?|сут\w*|день|დღ\w*",
    "year": r"y|yrs?|years?|a|annum|г|год\w*|წლ\w*|წელ\w*",
}
_PERIOD_KINDS = {"s": "time", "min": "time", "h": "time", "day": "day", "year": "year"}
_ABBREVIATIONS = {
    "ms|mps": "m/s",
    "fps": "ft/s",
    "fpm": "ft/min",
    "kph|kmh": "km/h",
    "mph": "miles/h",
    "m3s": "m3/s",
    "m3h|cmh": "m3/h",
    "cfm|acfm": "ft3/min",
    "scfm|dscfm": "nft3/min",
    "cfs|acfs": "ft3/s",
    "gs": "g/s",
    "kgh": "kg/h",
    "tpa": "t/year",
}
_SPELT_OUT = {each: full for short, full in _ABBREVIATIONS.items() for each in short.split("|")}
_DEGREE_WORD = r"(?:degrees?|deg\.?|градус\w*|град\.?|გრადუს\w*|გრად\.?)"
_DEGREE_SIGN = rf"(?:(?:t ?)?(?:° ?|0)|{_DEGREE_WORD} ?(?:по )?)"
_ATOMS = [
    (kind, symbol, re.compile(spelt.format(degree=_DEGREE_SIGN, word=_DEGREE_WORD)))
    for kind, symbols in _SPELLINGS.items()
    for symbol, spelt in symbols.items()
]
_CUBIC = r"cu(?:bic|\.)?|куб\w*\.?|კუბ\w*\.?"
_MEASURE = (
    rf"(?P<cubic>(?:{_CUBIC}) ?)?(?P<normal>[nнნ]\.?(?=(?:[mмმ]|ft)\^?3))?"
    rf"(?P<atom>{'|'.join(spelt.pattern for _kind, _symbol, spelt in _ATOMS)})"
    rf"(?P<power>\^?[23]|\.? ?(?:куб|კუბ)\w*)?(?!\w)"
)
_NUMERATOR = re.compile(
    r"(?:(?<![\w/])|(?<=\w/)|(?=[°%]))"
    r"(?P<thousand>(?:тыс\w*\.?|thousands?(?: of)?|ათას\w*\.?|[x×]?1000|[x×]?10\^?3) ?)?"
    r"(?P<foreign>(?:short|long|us|imperial|nautical|hundreds?(?: of)?|млн\.?|million|მლნ\.?) ?)?"
    + _MEASURE
)
_PERIOD = "|".join(_PERIODS.values())
_DENOMINATOR = re.compile(
    rf"\.? ?(?:/|per |в ) ?\(?(?P<period>{_PERIOD})(?!\w)"
    rf"|[ ·*.](?P<inverse>{_PERIOD})(?:\^?[-−]1|(?<=[a-z])(?<!\b[acdy]))(?!\w)"
    rf"|\.? ?(?:/|per |[·*]) ?\(?{_MEASURE}"
    r"|\.?(?:/| per )\(?(?P<unknown>\w+)"
)
_TYPED_DEGREE = re.compile(r"[˚º]|\b[oо](?=[CFKСК]\b)")
_LATIN_TWINS = str.maketrans("aceopxykmhtb", "асеорхукмнтв")
# A raised digit is a footnote mark, unless it makes m³, s⁻¹, 10³, X¹ or ⁰C.
_FOOTNOTE = re.compile(r"(?<![mмმxyху⁻0])(?<!ft)[¹²³⁴-⁹]+⁾?|(?<=[mмმ])[¹⁴-⁹]⁾?|⁽|\*+(?=$|[ ,)])")


class Unit(NamedTuple):
    """`kind` is such as `length`, `mass/time` or `mass/year`, and `unknown` for a part unknown."""

    symbol: str
    kind: str


@lru_cache(maxsize=4096)
def plain_words(text: str) -> str:
    """In lower case, without footnote marks, hand-made hyphens and letters of the wrong script."""
    text = re.sub(r"\bMg(?= ?/ ?[ya])", "t", _FOOTNOTE.sub("", text))  # a megagram
    text = unicodedata.normalize("NFKC", _TYPED_DEGREE.sub("°", text))  # "№" becomes "No"
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).lower().replace("_", " ")
    # Narrow headers are hyphenated by hand: "ტემპერა- ტურა".
    text = re.sub(r"(?<=[а-яა-ჰ])- ?(?=[а-яა-ჰ])|(?<=[a-z])- (?=[a-z])", "", text)
    text = re.sub(r"\b[a-z](?=[а-я]{2})|(?<=[а-я])[a-z](?=[а-я])", _in_cyrillic, text)
    if re.fullmatch(r"(\w +){3,}\w", text):  # "т и п  и з а"
        text = text.replace(" ", "")
    return text.strip(" *:")


def _in_cyrillic(letter: re.Match[str]) -> str:
    return letter[0].translate(_LATIN_TWINS)


@lru_cache(maxsize=4096)
def split_units(words: str) -> tuple[tuple[Unit, ...], str]:
    """The units in `plain_words`, and the words with a bar in place of each."""
    if len(words) > MAX_CELL_CHARACTERS:  # many rows of prose, joined
        return (), words
    words = re.sub(r"\w+", lambda word: _SPELT_OUT.get(word[0], word[0]), words)
    # A bare წ is a year after tonnes, and a second after grams and metres.
    words = re.sub(r"(?<=\bტ/)წ\b", "წელი", re.sub(r"(?:(?<=\b[გმ]/)|(?<=3/))წ\b", "წმ", words))
    found, rest, position = [], "", 0
    while start := _NUMERATOR.search(words, position):
        rest += words[position : start.start()] + "|"
        parts, position = [_measure(start)], start.end()
        while below := _DENOMINATOR.match(words, position):
            parts.append(_denominator(below))
            position = below.end()
        symbol = "/".join(part.symbol for part in parts)
        kinds = [part.kind for part in parts]
        if start["foreign"]:
            found.append(Unit(start["foreign"] + symbol, "unknown"))
        else:
            kind = "unknown" if "unknown" in kinds else "/".join(kinds)
            found.append(Unit(f"1000 {symbol}" if start["thousand"] else symbol, kind))
    return tuple(found), rest + words[position:]


def unit_named(text: str) -> Unit | None:
    """The unit that the text is, with nothing else but brackets."""
    if text.strip() in ("'", "′", '"', "″"):
        return Unit("ft" if text.strip() in "'′" else "in", "length")
    units, rest = split_units(plain_words(text))
    return units[0] if re.fullmatch(r"[ (\[]*\|[ .)\]]*", rest) else None


def _measure(match: re.Match[str]) -> Unit:
    kind, symbol = next(atom[:2] for atom in _ATOMS if atom[2].fullmatch(match["atom"]))
    if not match["cubic"] and not match["power"]:
        return Unit(symbol, kind)
    if kind != "length":
        return Unit(match[0], "symbol")  # such as T2
    if (match["power"] or "").endswith("2"):
        return Unit(f"{symbol}²", "area")
    return Unit(f"N{symbol}³", "normal volume") if match["normal"] else Unit(f"{symbol}³", "volume")


def _denominator(match: re.Match[str]) -> Unit:
    if period := match["period"] or match["inverse"]:
        symbol = next(symbol for symbol, spelt in _PERIODS.items() if re.fullmatch(spelt, period))
        return Unit(symbol, _PERIOD_KINDS[symbol])
    return Unit(match["unknown"], "unknown") if match["unknown"] else _measure(match)
