from typing import Any

from django.http import HttpRequest

from portal.accounts import access
from portal.accounts.models import Organisation, User
from portal.shell.help import help_for


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {"help": help_for(request.path)}
    return {
        "help": help_for(request.path),
        "nav": {
            "regulates": access.is_regulator(user),
            "measures": bool(access.seats(user, kind=Organisation.Kind.LABORATORY)),
            "administers": access.keeps_reference_data(user),
            "unread": user.notices.filter(read_at=None).count,
        },
    }
