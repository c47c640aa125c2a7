"""Texts for people, kept as a template and its values so that a caller can translate them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

Translate = Callable[[str], str]


def gettext_noop(text: str) -> str:
    """Mark a text for the translation catalogue. Import it as `_`."""
    return text


@dataclass(frozen=True)
class Message:
    """A `str.format` template with its values. A value that is a Message is translated too."""

    template: str
    values: dict[str, "str | int | float | Message"] = field(default_factory=dict)

    def render(self, translate: Translate = str) -> str:
        values = {
            name: value.render(translate) if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return translate(self.template).format(**values)

    def __str__(self) -> str:
        return self.render()


def message(template: str, /, **values: "str | int | float | Message") -> Message:
    return Message(template, values)


@dataclass(frozen=True)
class Problem:
    """One fault in the input. `place` is a path such as `sources[2].height_m`, or a cell."""

    place: str
    cause: Message

    def render(self, translate: Translate = str) -> str:
        cause = self.cause.render(translate)
        return f"{self.place}: {cause}" if self.place else cause


class InputError(ValueError):
    """Input that cannot be used. Raised in a record's validator, places are relative to it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(problem.render() for problem in self.problems)


def refusal(place: str, template: str, /, **values: str | int | float | Message) -> InputError:
    """The error for a single fault: `raise refusal("height_m", _("…"), …)`."""
    return InputError([Problem(place, Message(template, values))])
