"""Finds every method, so that a new one needs only its own file."""

import difflib
import importlib
import pkgutil
from collections.abc import Iterator, Mapping
from functools import cache
from types import MappingProxyType

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from calculations.methods.definition import Method, Outcome, RateStage
from calculations.records import parse

_PACKAGES = ("calculations.emissions", "calculations.odour")


@cache
def all_methods() -> Mapping[str, Method]:
    found = {method.name: method for package in _PACKAGES for method in _methods_in(package)}
    return MappingProxyType(dict(sorted(found.items())))


def release_methods() -> dict[str, Method]:
    """The methods that can give a release source its rate before any trapping."""
    return {
        name: method
        for name, method in all_methods().items()
        if method.rate is RateStage.BEFORE_TRAPPING
    }


def get_method(name: str) -> Method:
    methods = all_methods()
    if name not in methods:
        [nearest] = difflib.get_close_matches(name[:100], methods, n=1, cutoff=0)
        raise refusal(
            "method",
            _("No method is called {name}. The nearest name is {nearest}."),
            name=name,
            nearest=nearest,
        )
    return methods[name]


def run_method(name: str, inputs: Mapping[str, object]) -> Outcome:
    return get_method(name).run(inputs)


def run_release(name: str, inputs: Mapping[str, object]) -> Outcome:
    """`g_s` and `t_year` before trapping. An input that describes a device is refused."""
    method = get_method(name)
    if method.rate is not RateStage.BEFORE_TRAPPING:
        raise refusal("method", _("{name} does not give a rate before trapping."), name=name)
    given = parse(method.release_inputs, inputs)
    outcome = method.run(inputs)
    return outcome.model_copy(update={"inputs": given.model_dump(mode="json")})


def _methods_in(package: str) -> Iterator[Method]:
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        members = vars(importlib.import_module(module.name)).values()
        yield from (member for member in members if isinstance(member, Method))
