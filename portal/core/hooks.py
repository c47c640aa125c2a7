"""How a lower layer uses a higher one without importing it.

The lower layer declares a hook, and the higher app fills it from its `AppConfig.ready`.
"""

from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

from django.core.exceptions import ImproperlyConfigured

P = ParamSpec("P")
R = TypeVar("R")


class Hook(Generic[P, R]):
    """One function. Calling it unfilled is an error, so that no rule is skipped in silence."""

    def __init__(self, purpose: str) -> None:
        self.purpose = purpose
        self._function: Callable[P, R] | None = None

    def fill(self, function: Callable[P, R]) -> None:
        self._function = function

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if self._function is None:
            raise ImproperlyConfigured(f"No installed app can {self.purpose}.")
        return self._function(*args, **kwargs)


class Panels(Generic[P]):
    """What higher apps show on a page. Each function adds to the page's context."""

    def __init__(self) -> None:
        self._functions: list[Callable[P, dict[str, Any]]] = []

    def add(self, function: Callable[P, dict[str, Any]]) -> None:
        self._functions.append(function)

    def context(self, *args: P.args, **kwargs: P.kwargs) -> dict[str, Any]:
        context: dict[str, Any] = {}
        for function in self._functions:
            context |= function(*args, **kwargs)
        return context
