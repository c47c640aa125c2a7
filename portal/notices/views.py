from django.http import HttpResponse
from django.shortcuts import redirect, render

from portal.notices.actions import mark_read
from portal.web.pages import SignedInRequest, page_of


def notices(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        mark_read(request.user)
        return redirect("notices")
    page = page_of(request, request.user.notices.all())
    return render(request, "notices/notices.html", {"page": page})
