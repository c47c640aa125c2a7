"""Finding every page as a person would: by following links."""

import re
from collections import deque
from html import unescape
from urllib.parse import parse_qs, urljoin, urlsplit

from django.urls import resolve

_ALIKE_IN_THE_ADMIN = {"add", "delete", "history", "table"}
_LINK = re.compile(r'<a [^>]*?href="([^"]*)"')


def kind_of(url):
    """Pages of one route and form count as one."""
    parts = urlsplit(url)
    match = resolve(parts.path)
    action = (match.url_name or "").rpartition("_")[2]
    if match.namespace == "admin" and action in _ALIKE_IN_THE_ADMIN:
        return f"admin/{action}", None, frozenset()
    variant = frozenset(parse_qs(parts.query)) & {"method", "code"}
    return match.route, match.kwargs.get("section"), variant


def _hold_still(page, url, answer):
    """A page that waits for a PDF reloads itself, which would cut into what follows."""
    headers = {name: value for name, value in answer.headers.items() if name != "refresh"}
    page.route(
        lambda asked: asked == url,
        lambda route: route.fulfill(response=answer, headers=headers),
        times=1,
    )


def crawl(page, site, starts, seen):
    """Opens one page of each kind that is not in `seen`, and yields its address."""
    waiting, met = deque(site + path for path in starts), set()
    language = {"Accept-Language": page.evaluate("navigator.language")}
    while waiting:
        url = waiting.popleft().partition("#")[0]
        if not url.startswith(site) or (kind := kind_of(url)) in met:
            continue
        met.add(kind)
        answer = page.request.get(url, headers=language)
        assert answer.status < 400, f"{url} answers {answer.status}"
        if "text/html" not in answer.headers.get("content-type", ""):
            continue
        waiting += (urljoin(answer.url, unescape(link)) for link in _LINK.findall(answer.text()))
        if kind not in seen:
            seen.add(kind)
            if "refresh" in answer.headers:
                _hold_still(page, url, answer)
            page.goto(url)
            yield url
