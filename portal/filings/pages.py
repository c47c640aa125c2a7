"""The pages that a kind of filing gets from its declaration."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils.translation import gettext as _

from portal.accounts.models import User
from portal.documents.models import Document
from portal.documents.prepared import paper_for_page
from portal.filings.machine import Kind
from portal.filings.table import Paper
from portal.plans.reading import readable
from portal.web.forms import posted, refusals_shown_on, render_form
from portal.web.pages import SignedInRequest


def filing_context(user: User, kind: Kind[Any], filing: Any) -> dict[str, Any]:
    """What `filings/actions.html`, `papers.html` and `history.html` show."""
    return {
        "filing": filing,
        "actions": [row for row in kind.open_actions(user, filing) if row.has_page],
        "issued": [paper for paper in kind.papers if getattr(filing, f"{paper.field}_id")],
        "events": filing.events.select_related("organisation"),
    }


def filing_page(request: SignedInRequest, kind: Kind[Any], pk: int) -> HttpResponse:
    """For a kind whose model has its `content` as a record, and needs no page of its own."""
    filing = get_object_or_404(kind.visible_to(request.user), pk=pk)
    context = {"state": kind.label_of(filing), "record": readable(filing.content)}
    context |= filing_context(request.user, kind, filing)
    return render(request, "filings/filing.html", context)


def action_page(
    request: SignedInRequest, kind: Kind[Any], action: str, **address: Any
) -> HttpResponse:
    user, row = request.user, kind[action]
    filing = kind.find(user, action, **address)
    kind.require_party(user, filing, action)
    form = kind.form_for(user, filing, action, posted(request))
    if kind.is_versioned:
        form.fields["version"] = forms.IntegerField(
            widget=forms.HiddenInput, initial=filing.version
        )
    readable_filing = kind.visible_to(user).filter(pk=filing.pk)
    if not form.is_bound:
        kind.transition_for(user, filing, action)
    elif form.is_valid():
        given = {name: value for name, value in form.cleaned_data.items() if name != "password"}
        if kind.is_versioned:
            filing.version = given.pop("version")
        with refusals_shown_on(form):
            kind.decide(user, filing, action, getattr(form, "consent", None), **given)
            if row.asks.password and row.headline:
                messages.success(request, _("This has been recorded. A receipt is on its way."))
            return redirect(filing if readable_filing.exists() else "home")
    context = kind.action_context(user, filing, action)
    context |= {"filing": filing, "action": row, "may_read": readable_filing.exists()}
    return render_form(request, kind.action_template, form, **context)


def paper_of(user: User, kind: Kind[Any], paper: Paper, pk: int) -> tuple[Document, str]:
    """The document, with its file's name."""
    filing = get_object_or_404(kind.visible_to(user), pk=pk)
    if (document := getattr(filing, paper.field)) is None:
        raise Http404
    return document, paper.file_name.format(filing)


def paper_page(request: SignedInRequest, kind: Kind[Any], paper: Paper, pk: int) -> HttpResponse:
    return paper_for_page(request, *paper_of(request.user, kind, paper, pk))


def action_routes(kind: Kind[Any]) -> list[URLPattern]:
    """Include these, and `paper_routes`, under the filing's own address."""
    return [
        path(
            f"{row.name}/",
            action_page,
            {"kind": kind, "action": row.name},
            name=f"{kind.name}-{row.name}",
        )
        for row in kind.offered
        if row.has_page
    ]


def paper_routes(kind: Kind[Any]) -> list[URLPattern]:
    return [
        path(
            f"{paper.field}.pdf",
            paper_page,
            {"kind": kind, "paper": paper},
            name=f"{kind.name}-{paper.field}",
        )
        for paper in kind.papers
    ]


def filing_routes(kind: Kind[Any]) -> list[URLPattern]:
    """All the pages of a kind that has none of its own."""
    page = path("", filing_page, {"kind": kind}, name=kind.name)
    return [page, *action_routes(kind), *paper_routes(kind)]
