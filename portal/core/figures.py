"""Figures as people read them, on pages and in documents."""

from decimal import ROUND_CEILING, Decimal

from django.utils.formats import get_format

EMPTY = "–"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def figure(value: float | None, digits: int = 4) -> str:
    """Round to significant digits, keeping every whole digit. A small value is never zero."""
    if value is None:
        return EMPTY
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if power < -4:
        return f"{_localised(_trimmed(mantissa))}·10{str(power).translate(_SUPERSCRIPTS)}"
    return _localised(_trimmed(f"{value:.{max(0, digits - 1 - power)}f}"))


def share(value: float | None, limit: float = 1.0) -> str:
    """A share of TLVC. One that is over its limit never reads as equal to it."""
    if value is None:
        return EMPTY
    if 0 < value < 0.001:
        return figure(value, 2)
    text = f"{value:.3f}"
    if value > limit >= float(text):
        text = str(Decimal(value).quantize(Decimal("0.001"), ROUND_CEILING))
    return _localised(text)


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def _localised(text: str) -> str:
    return text.replace(".", get_format("DECIMAL_SEPARATOR"))
