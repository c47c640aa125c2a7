"""What a few typed words mean: a plan's number, a town, an operator, or part of a name.

Each is first looked up in its own table, since PostgreSQL uses no index for an OR across a join.
"""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet

from approvals.workflow.models import Event, PaperPermit
from portal.accounts.models import Organisation
from portal.catalogue.models import Municipality
from portal.plans.models import Facility

_MOST_LISTED = 500
_SHORTEST_TOWN = 3
# "of", "in", "at" and "from": ბათუმი becomes ბათუმის, ბათუმში, and so on.
_CASE_ENDINGS = ("ის", "ს", "ში", "თან", "სთან", "იდან", "დან")


def with_number(text: str) -> Q:
    """As it is printed on a plan or on a paper permit."""
    digits = text.upper().removeprefix("TLVE").lstrip("-‑–— ")
    numbers = list(PaperPermit.objects.filter(number=text).values_list("submission", flat=True))
    if digits.isascii() and digits.isdigit() and len(digits) < 10:
        numbers.append(int(digits))
    return Q(pk__in=numbers)


def with_operator(text: str) -> Q:
    """By name or identification code. One that has sold a plant still finds its plans."""
    found = Organisation.objects.filter(
        Q(name__icontains=text) | Q(name_ka__icontains=text) | Q(code=text),
        kind=Organisation.Kind.OPERATOR,
    )
    operators = _listed(found.order_by().values_list("pk", flat=True))
    held = Facility.objects.filter(operator__in=operators).values_list("pk", flat=True)
    signed = Event.objects.filter(organisation__in=operators).values_list("submission", flat=True)
    return Q(facility__in=_listed(held)) | Q(pk__in=_listed(signed.order_by()))


def with_words(text: str) -> Q:
    """One of the words may be a town, as in "Rustavi boiler"."""
    towns = list(Municipality.objects.values_list("pk", "name", "name_ka"))

    def in_town(word: str) -> list[int]:
        return [pk for pk, *names in towns if any(_names(word, name) for name in names)]

    def named(part: str) -> Q:
        return Q(name__icontains=part) | with_operator(part)

    found = with_number(text) | named(text) | Q(municipality__in=in_town(text))
    words = text.split()
    for place, word in enumerate(words if len(words) > 1 else ()):
        if places := in_town(word):
            rest = " ".join(words[:place] + words[place + 1 :])
            return found | Q(municipality__in=places) & named(rest)
    return found


def _names(word: str, town: str) -> bool:
    word, town = word.casefold().strip(","), town.casefold()
    stems = (town, town[:-1]) if town else ()
    is_declined = any(word == stem + ending for stem in stems for ending in _CASE_ENDINGS)
    return is_declined or (len(word) >= _SHORTEST_TOWN and town.startswith(word))


def _listed(keys: QuerySet[Any, int]) -> Iterable[int]:
    """A few keys as a list, which an index can serve, and many as the subquery that they are."""
    first = list(keys[: _MOST_LISTED + 1])
    return first if len(first) <= _MOST_LISTED else keys
