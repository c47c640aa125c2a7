"""Other people's XML, streamed within limits and with no entities."""

import io
from collections.abc import Iterator
from typing import Any

from lxml import etree

from calculations.messages import InputError, refusal
from calculations.messages import gettext_noop as _
from portal.tables.limits import beyond_the_limits

Element = Any  # lxml ships no types
XMLSyntaxError = etree.XMLSyntaxError

_MOST_ELEMENTS = 3_000_000
_MOST_HELD_ELEMENTS = 300_000
_MOST_DEPTH = 100


def elements(content: bytes, *names: str, encoding: str | None = None) -> Iterator[Element]:
    """Each element with one of these names, in any namespace, once it is complete.

    It is emptied when the next one is asked for. Its ancestors keep only their attributes.
    """
    events = etree.iterparse(
        io.BytesIO(content),
        events=("start", "end"),
        encoding=encoding,
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    seen = held = wanted_open = 0
    held_before: list[int] = []
    try:
        for event, element in events:
            is_wanted = element.tag.rpartition("}")[2] in names
            if event == "start":
                if not seen and element.getroottree().docinfo.doctype:
                    raise _has_a_doctype()
                held_before.append(held)
                seen, held, wanted_open = seen + 1, held + 1, wanted_open + is_wanted
                too_deep = len(held_before) > _MOST_DEPTH
                if too_deep or seen > _MOST_ELEMENTS or held > _MOST_HELD_ELEMENTS:
                    raise beyond_the_limits("")
                continue
            before = held_before.pop()
            if is_wanted:
                wanted_open -= 1
                yield element
            if is_wanted or not wanted_open:
                held = before
                element.clear()
                while not wanted_open and element.getprevious() is not None:
                    del element.getparent()[0]
    except XMLSyntaxError as error:
        if "Excessive depth" in str(error):  # libxml2's own limit came first
            raise beyond_the_limits("") from None
        if b"<!DOCTYPE" in content:
            raise _has_a_doctype() from None
        raise


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attributes(element: Element | None) -> dict[str, str]:
    """By their names without a namespace, which differs between the editions of a format."""
    if element is None:
        return {}
    return {name.rpartition("}")[2]: value for name, value in reversed(element.items())}


def _has_a_doctype() -> InputError:
    return refusal(
        "", _("The file cannot be read: its XML has a DOCTYPE, which may declare entities.")
    )
