"""What Django and its libraries lack in Georgian."""

import re
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import get_language, gettext_noop, ngettext_lazy

# Django capitalises labels. Georgian has no capitals, and Python's stand-ins (Mtavruli) are for
# whole words only, and missing from many fonts.
_FALSE_CAPITAL = re.compile("[\u1c90-\u1cbf](?=[\u10d0-\u10ff])")


class NoCapitalsMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        is_page = response.get("Content-Type", "").startswith("text/html")
        if is_page and not response.streaming and get_language() == "ka":
            page = response.content.decode()
            response.content = _FALSE_CAPITAL.sub(lambda letter: letter[0].lower(), page)
        return response


# The libraries' own catalogues lack these. Listing them here puts them into ours.
LIBRARY_TEXTS = (
    gettext_noop("After you've created a user, you’ll be able to edit more user options."),
    gettext_noop("Change reason"),
    gettext_noop("Changed"),
    gettext_noop("Changed by"),
    gettext_noop("Changes"),
    gettext_noop("Click to cancel"),
    gettext_noop("Comment"),
    gettext_noop("Created"),
    gettext_noop("Dark"),
    gettext_noop("Disabled"),
    gettext_noop("Enabled"),
    gettext_noop("False"),
    gettext_noop("Filters"),
    gettext_noop("Go back"),
    gettext_noop("Light"),
    gettext_noop("No results found"),
    gettext_noop("Object"),
    gettext_noop("Password-based authentication"),
    gettext_noop(
        "Please enter your old password, for security’s sake, and then enter your new password "
        "twice so we can verify you typed it in correctly."
    ),
    gettext_noop("Recipient"),
    gettext_noop("Select %s to view"),
    gettext_noop("Select action"),
    gettext_noop("Select action to run"),
    gettext_noop("Select all objects on this page for an action"),
    gettext_noop("Select all rows"),
    gettext_noop("Select record"),
    gettext_noop("Select value"),
    gettext_noop("System"),
    gettext_noop("This item will be deleted."),
    gettext_noop("This object doesn't have a change history."),
    gettext_noop(
        "This object doesn’t have a change history. It probably wasn’t added via this admin site."
    ),
    gettext_noop("This page yielded into no results. Create a new item or reset your filters."),
    gettext_noop("True"),
    gettext_noop("Type to search"),
    gettext_noop("View %s"),
    gettext_noop("View history: %s"),
    gettext_noop(
        "Whether the user will be able to authenticate using a password or not. If disabled, "
        "they may still be able to authenticate using other backends, such as Single Sign-On or"
        " LDAP."
    ),
)
# Django's Georgian gives these two rules as faults, before anything is typed.
PASSWORD_RULES = (
    gettext_noop("Your password can’t be too similar to your other personal information."),
    ngettext_lazy(
        "Your password must contain at least %(min_length)d character.",
        "Your password must contain at least %(min_length)d characters.",
        "min_length",
    ),
)
