"""Every route that Django serves, and the rule that `rules.txt` declares for it."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from django.urls import get_resolver

_GROUPS = {
    "preparers": "operator clerk consultant",
    "overseers": "ajara reviewer ministry",
    "users": "preparers overseers abkhazia rival lab admin stranger",
    "anybody": "users anonymous",
}


@dataclass(frozen=True)
class Route:
    pattern: str
    methods: tuple[str, ...]
    takes_token: bool


def all_routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(each, "url_patterns"):
            yield from all_routes(each.url_patterns, prefix + _plain(each.pattern))
        else:
            view = each.callback
            yield Route(prefix + _plain(each.pattern), _methods_of(view), hasattr(view, "cls"))


def _plain(pattern):
    """A converter or a regular expression's group as `<name>`."""
    text = re.sub(r"<\w+:(\w+)>", r"<\1>", str(pattern))
    text = re.sub(r"\(\?P(<\w+>)[^)]*\)", r"\1", text)
    return text.replace("([^/]+)", "<object_id>").strip("^$")


def _methods_of(view):
    if not hasattr(view, "cls"):
        return ("GET", "POST")
    handled = getattr(view, "actions", None) or set(dir(view.cls)) & set(view.cls.http_method_names)
    return tuple(sorted({name.upper() for name in handled} - {"HEAD", "OPTIONS"}))


def _people(names):
    return frozenset().union(
        *(_people(_GROUPS[name]) if name in _GROUPS else {name} for name in names.split())
    )


def _expanded(line):
    if not (choice := re.search(r"\{(.*?)\}", line)):
        return [line]
    options = (line.replace(choice[0], option, 1) for option in choice[1].split(","))
    return [each for option in options for each in _expanded(option)]


@cache
def rules():
    """Those who are let in, by method and pattern. An empty method stands for all."""
    found = {}
    for line in Path(__file__).with_name("rules.txt").read_text().splitlines():
        if line.startswith("["):
            people = _people(line.strip("[]"))
        elif line and not line.startswith("#"):
            method, _, patterns = line.rpartition(" ")
            for pattern in _expanded(patterns):
                assert (method, pattern) not in found, f"{pattern} has two rules."
                found[method, pattern] = people
    return found


def rule_for(method, pattern):
    """The key of the rule that holds, or None."""
    wildcards = (key for key in rules() if key[1][:6] == "admin/" and fnmatchcase(pattern, key[1]))
    exact = (key for key in ((method, pattern), ("", pattern)) if key in rules())
    return next(exact, None) or next(wildcards, None)
