"""What a few typed words mean: a plan's number, a town, an operator, or part of a name or address.

Each is first looked up in its own table, since PostgreSQL uses no index for an OR across a join.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import permutations
from typing import Any

from django.db.models import Q, QuerySet

from approvals.workflow.models import Event, PaperPermit, Submission
from portal.accounts.models import Organisation
from portal.catalogue.models import Municipality
from portal.plans.models import Facility

_MOST_LISTED = 500
_SHORTEST_TOWN = 3
# "of", "in", "at" and "from": ბათუმი becomes ბათუმის, ბათუმში, and so on.
_CASE_ENDINGS = ("ის", "ს", "ში", "თან", "სთან", "იდან", "დან")
_NUMBER_SIGN = re.compile(r"^(№|#|no?\.?)\s*(?=tlve|\d)", re.IGNORECASE)
_PRINTED_NUMBER = re.compile(r"\bTLVE[-‐‑–—− ]*([0-9]{5,9})\b(?![-/.]\d)", re.IGNORECASE)
_QUOTES = "\"'„“”‘’‚«»"
_LEGAL_FORM = re.compile(
    r"(?<!\w)(llc|ltd|jsc|lepl|შ\.?პ\.?ს|ს\.?ს|სსიპ|ი/მ|ა\(ა\)იპ|ააიპ|ооо)(?!\w)", re.IGNORECASE
)
_KIND_OF_PLACE = re.compile(
    r"(?<!\w)(?:(?:ქ|სოფ|დ|მუნ)\.|(?:ქ|ქალაქი?|სოფელი?|დაბა|მუნიციპალიტეტ\w*|რაიონ\w*"
    r"|(?:municipality|city|town|village|district)(?: of)?)(?!\w))",
    re.IGNORECASE,
)
_MOST_PIECES = 8
_SHORTEST_INDEXED = 3
# A word too short for the index stays with its neighbour, as in "Quarry 2".
_BETWEEN_WORDS = rf"(?<=\w{{{_SHORTEST_INDEXED}}})[\s,]+(?=\w{{{_SHORTEST_INDEXED}}})"
_IN_LATIN = str.maketrans(
    dict(zip("абвгдежзиклмнопрстуфхцэ", "abvgdejziklmnoprstufxce", strict=True))
    | {"ч": "ch", "ш": "sh", "я": "a", "'": "", "’": ""}
)
_SAME_SOUND = {
    "ph|f": "p",
    "tch": "ch",
    "ts|tz|w": "c",
    "kh|[xqy]": "k",
    "gh": "g",
    "d?(zh|j)": "j",
}


def with_number(text: str) -> Q:
    """As it is printed on a plan or on a paper permit, with the rest of its footer or not."""
    bare = _NUMBER_SIGN.sub("", text.strip(f"{_QUOTES}().,;: "))
    digits = bare.upper().removeprefix("TLVE").lstrip("-‐‑–—− ")
    papers = PaperPermit.objects.filter(number__in={text, bare, f"№{bare}", f"№ {bare}"})
    numbers = list(papers.values_list("submission", flat=True))
    if digits.isascii() and digits.isdigit() and len(digits) < 10:
        numbers.append(int(digits))
    elif not numbers and (printed := _PRINTED_NUMBER.findall(text)):
        numbers.append(int(printed[-1]))
    return Q(pk__in=numbers)


def with_operator(text: str) -> Q:
    """By name or identification code. One that has sold a plant still finds its plans."""
    return _held_by(_operators(text))


def _operators(text: str) -> Iterable[int]:
    found = Organisation.objects.filter(
        _holding("name", text) | _holding("name_ka", text) | Q(code=text),
        kind=Organisation.Kind.OPERATOR,
    )
    return _listed(found.order_by().values_list("pk", flat=True))


def _held_by(operators: Iterable[int]) -> Q:
    held = Facility.objects.filter(operator__in=operators).values_list("pk", flat=True)
    signed = Event.objects.filter(organisation__in=operators).values_list("submission", flat=True)
    return Q(facility__in=_listed(held)) | Q(pk__in=_listed(signed.order_by()))


def with_words(text: str) -> Q:
    """One of the words may be a town, as in "Rustavi boiler"."""
    towns = list(Municipality.objects.values_list("pk", "name", "name_ka"))

    def in_town(word: str) -> list[int]:
        return [pk for pk, *names in towns if any(_names(word, name) for name in names)]

    bare = " ".join(_KIND_OF_PLACE.sub(" ", text).split()).strip(", ") or text
    operators, words = _operators(text), bare.split()
    found = with_number(text) | _holding("name", text) | _held_by(operators)
    found |= Q(municipality__in=in_town(bare)) | _at(bare)
    for place, word in enumerate(words if len(words) > 1 else ()):
        if places := in_town(word):
            rest = " ".join(words[:place] + words[place + 1 :]).strip(", ")
            there = _holding("name", rest) | with_operator(rest) | _at(rest)
            return found | Q(municipality__in=places) & there
    return found | _facility_and_operator(text) if operators == [] else found


def _facility_and_operator(text: str) -> Q:
    """Part of each name, in either order."""
    words, either = _LEGAL_FORM.sub(" ", text).split()[:_MOST_PIECES], Q()
    for cut in range(1, len(words)):
        for plant, holder in permutations((" ".join(words[:cut]), " ".join(words[cut:]))):
            if min(len(plant), len(holder)) >= _SHORTEST_INDEXED:
                names = (_holding(f"facility__operator__{n}", holder) for n in ("name", "name_ka"))
                either |= _holding("name", plant) & Q(*names, _connector=Q.OR)
    plans = Submission.objects.filter(either).values_list("pk", flat=True)
    return Q(pk__in=_listed(plans)) if either else Q()


def _holding(field: str, name: str) -> Q:
    """In any order of its words, wherever its legal form stands, with any quotation marks."""
    parts = re.split(f"[{_QUOTES}]|{_BETWEEN_WORDS}", _LEGAL_FORM.sub('"', name))
    pieces = (each.strip(",. ") for each in parts)
    wanted = [each for each in pieces if each][:_MOST_PIECES] or [name]
    return Q(*((f"{field}__icontains", each) for each in wanted))


def _at(place: str) -> Q:
    """ჩაქვში finds an address that says ჩაქვი."""
    stems = (place.removesuffix(ending) for ending in _CASE_ENDINGS)
    stem = min((each for each in stems if len(each) > _SHORTEST_TOWN), key=len, default=place)
    return Q(address__icontains=stem)


def _names(word: str, town: str) -> bool:
    word, town = word.casefold().strip(","), town.casefold()
    stems = (town, town[:-1]) if town else ()
    is_declined = any(word == stem + ending for stem in stems for ending in _CASE_ENDINGS)
    if is_declined or (len(word) >= _SHORTEST_TOWN and town.startswith(word)):
        return True
    return len(word) >= _SHORTEST_TOWN and _by_sound(word) == _by_sound(town)


@lru_cache(maxsize=512)
def _by_sound(word: str) -> str:
    """One spelling for Zestaponi, Zestafoni and Зестафони."""
    word = word.translate(_IN_LATIN)
    for spellings, sound in _SAME_SOUND.items():
        word = re.sub(spellings, sound, word)
    return word


def _listed(keys: QuerySet[Any, int]) -> Iterable[int]:
    """A few keys as a list, which an index can serve, and many as the subquery that they are."""
    first = list(keys[: _MOST_LISTED + 1])
    return first if len(first) <= _MOST_LISTED else keys
