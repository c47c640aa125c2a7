"""Small things that most views need."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

if TYPE_CHECKING:
    from django.contrib.auth.models import _User as User  # django-stubs: AUTH_USER_MODEL


PAGE_SIZE = 50
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class SignedInRequest(HttpRequest):
    """For annotations: LoginRequiredMiddleware lets nobody else reach a view that is not public."""

    user: "User"


def page_of(request: HttpRequest, rows: QuerySet[Any] | Sequence[Any]) -> Page[Any]:
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def download(
    content: bytes | str, name: str, media_type: str, inline: bool = False
) -> HttpResponse:
    plain = "".join(c if c.isprintable() and c not in '/\\"' else " " for c in name)
    disposition = content_disposition_header(not inline, plain) or ""
    headers = {"Content-Disposition": disposition, "Cache-Control": "private, no-store"}
    return HttpResponse(content, content_type=media_type, headers=headers)
