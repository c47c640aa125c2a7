"""Finding a substance by its code, its formula, or its name in Georgian, English or Russian.

Kinds of dust differ more than tenfold in their limits, so a name is taken only if it fits one
substance whole. Anything less gets the nearest ones to choose from.
"""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache, cached_property
from pathlib import Path

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.catalogue.models import Substance
from portal.web.names import Names

MOST_OFFERED = 8
_MOST_SOUGHT = 30  # unknown names on one page, since each is held against the whole catalogue
_LEAST_LIKENESS = 0.75
_LATIN_TWINS = str.maketrans("СОНсо", "COHco")  # a formula typed on a Russian keyboard
_FORMULA = re.compile(r"[A-Za-z]{1,2}|[A-Za-z]+[0-9][A-Za-z0-9]*|(?=.*[a-z])(?:[A-Z][a-z]?){2,}")
_WITH_SYNONYM = re.compile(r"(.+?)\(((?:[^()]|\([^()]*\))+)\)")  # as Ekolog prints a name
_LONGEST_NAME = 200
# Other substances, though a letter or two from one that is in the catalogue.
_LOOKALIKES = re.compile(
    "carbon dioxide|(nitrous|dinitrogen) oxide|sul(ph|f)ur trioxide|углерода? диоксид"
    "|(диоксид|двуокись) углерода|сер[аы] триоксид|триоксид серы|ნახშირორჟანგ|ნახშირბადის დიოქსიდ"
    "|ნახშირბადის ორჟანგ|углерода? (оксид )?iv|сер[аы] (оксид )?vi"
)


@cache
def _other_names() -> dict[str, tuple[list[str], list[str]]]:
    """Formulas and further names, by code."""
    with (Path(__file__).parent / "data/other_names.csv").open(encoding="utf-8") as file:
        return {
            row["code"]: (re.findall("[^;]+", row["formulas"]), row["names"].split(";"))
            for row in csv.DictReader(file)
        }


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", unicodedata.normalize("NFKC", text).casefold().replace("ё", "е"))


def _as_formula(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_LATIN_TWINS)


def _name_and_synonym(text: str) -> list[str]:
    found = _WITH_SYNONYM.fullmatch(text) if len(text) <= _LONGEST_NAME else None
    return [each.strip() for each in found.groups()] if found else []


class SubstanceNames(Names):
    def __init__(self, substances: Iterable[Substance] | None = None) -> None:
        self._formulas: dict[str, list[str]] = {}
        self._names: dict[str, list[str]] = {}
        self._sought: dict[str, list[str]] = {}
        for each in Substance.objects.all() if substances is None else substances:
            self[each.code] = each.local_name
            self._formulas[each.code], more = _other_names().get(each.code, ([], []))
            self._names[each.code] = [name for name in (each.name, each.name_ka, *more) if name]

    def offered(self) -> Iterator[tuple[str, str]]:
        for code, local in self.items():
            others = [*self._formulas[code], *self._names[code]]
            yield self.shown(code), ", ".join(name for name in others if name != local)

    def key_of(self, text: str) -> str:
        text = text.strip()
        if coded := re.fullmatch(r"([0-9]{3,4})(?:[\s·,:.-]+(.*))?", text, re.DOTALL):
            code, name = coded[1].zfill(4), coded[2]
            if name and code not in self._meant_by(name):
                cause = _("“{text}” gives a code and a name that do not agree. Type one of them.")
                raise refusal("", cause, text=text)
            return code
        meant = self._meant_by(text)
        if len(meant) == 1:
            return meant[0]
        if not text or text.isdigit():
            return text
        if near := meant or self._near(text):
            offers = "; ".join(map(self.shown, near[:MOST_OFFERED]))
            cause = _("Which substance is “{text}”? Choose one: {offers}.")
            raise refusal("", cause, text=text, offers=offers)
        cause = _("“{text}” is not in the catalogue. Correct it, or ask the ministry to add it.")
        raise refusal("", cause, text=text)

    @cached_property
    def _codes(self) -> dict[Sequence[str], dict[str, None]]:
        """By a name's words, or by a formula in its own case or all in one: Co is not CO."""
        codes: dict[Sequence[str], dict[str, None]] = {}
        for code in self:
            formulas = (each for f in self._formulas[code] for each in (f, f.lower(), f.upper()))
            for key in (*formulas, *(tuple(_words(name)) for name in self._names[code])):
                codes.setdefault(key, {})[code] = None
        return codes

    def _meant_by(self, text: str) -> list[str]:
        whole = self._codes.get(_as_formula(text), {}) | self._codes.get(tuple(_words(text)), {})
        if not whole and (parts := _name_and_synonym(text)):
            by_name, by_synonym = map(self._meant_by, parts)
            return by_name if by_name == by_synonym else []
        return list(whole)

    def _near(self, text: str) -> list[str]:
        if text not in self._sought and len(self._sought) < _MOST_SOUGHT:
            self._sought[text] = self._candidates(text[:_LONGEST_NAME])
        return self._sought.get(text, [])

    def _candidates(self, text: str) -> list[str]:
        if _LOOKALIKES.search(" ".join(_words(text))):
            return []
        formula = _as_formula(text)
        if (same := self._with_formula(formula)) or _FORMULA.fullmatch(formula):
            return same
        if parts := _name_and_synonym(text):
            meant = [code for part in parts for code in self._meant_by(part)]
            near = meant + self._likest(_words(text)) or self._candidates(parts[0])
            return list(dict.fromkeys(near))
        return self._likest(_words(text))

    def _with_formula(self, formula: str) -> list[str]:
        """A near formula is another substance: only case, spacing and 0 for O are forgiven."""
        if re.fullmatch("[A-Z][a-z]?", formula):  # an element, alone or in its oxide: Co is not CO
            oxide = re.compile(rf"{formula}\d?O\d?" if formula[1:] else "")
            return [code for code in self if any(map(oxide.fullmatch, self._formulas[code]))]
        plain = "".join(_words(formula))
        spellings = {plain, plain.replace("0", "o")}
        return [
            code
            for code in self
            if spellings & {"".join(_words(each)) for each in self._formulas[code]}
            # Kinds of dust have SiO2 in their names.
            or (re.search(r"[a-z]\d", plain) and plain in _words(" ".join(self._names[code])))
        ]

    def _likest(self, words: list[str]) -> list[str]:
        def likeness(name: str) -> float:
            theirs = _words(name)
            if words and all(any(each.startswith(word) for each in theirs) for word in words):
                return 1
            return SequenceMatcher(None, " ".join(words), " ".join(theirs)).ratio()

        scores = {code: max(map(likeness, self._names[code]), default=0) for code in self}
        near = [code for code in self if scores[code] >= _LEAST_LIKENESS]
        return sorted(near, key=lambda code: -scores[code])
