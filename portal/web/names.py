"""Cells that refer to something by a key, and show its name beside it."""

from collections.abc import Iterator, Mapping

SEPARATOR = " · "


class Names(dict[str, str]):
    """Names by key. As a form's suggestions, they let a cell take the key, the name or both."""

    def shown(self, key: str) -> str:
        return f"{key}{SEPARATOR}{self[key]}" if self.get(key) else key

    def key_of(self, text: str) -> str:
        """A text that names nothing is returned as it is, for the checks to judge."""
        text = text.strip()
        if text in self:
            return text
        if SEPARATOR in text:
            return text.partition(SEPARATOR)[0]
        named = [key for key, name in self.items() if name and name.casefold() == text.casefold()]
        return named[0] if len(named) == 1 else text

    def offered(self) -> Iterator[tuple[str, str]]:
        """For a browser's list: what a choice puts into the cell, and more words to find it by."""
        return ((self.shown(key), "") for key in self)


def with_name(key: str, offered: Mapping[str, str] | None) -> str:
    return offered.shown(key) if isinstance(offered, Names) else key


def without_name(text: str, offered: Mapping[str, str] | None) -> str:
    return offered.key_of(text) if isinstance(offered, Names) else text
