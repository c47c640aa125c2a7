"""Messages from the calculations, and stored ones, in the reader's language."""

from typing import Any

from django.utils.translation import get_language, gettext

from calculations.messages import Message


def translated(text: Message | str) -> str:
    if isinstance(text, Message):
        return text.render(gettext)
    return gettext(text) if text else ""


def translated_stored(stored: dict[str, Any]) -> str:
    """Render a Message that was stored through `dataclasses.asdict`."""
    values = {
        name: translated_stored(value) if isinstance(value, dict) else value
        for name, value in stored["values"].items()
    }
    return translated(Message(stored["template"], values))


def in_language(english: str, georgian: str) -> str:
    """Choose between the two names that a record holds."""
    return georgian if georgian and get_language() == "ka" else english
