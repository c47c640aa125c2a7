"""Each page has a route of the API that does its work."""

import re

import pytest

from tests.acting import api, approve, skip_rendering, submit
from tests.portal.web.routes import all_routes

# `docs/api.md` names these as the pages' own.
PAGES_ONLY = r"(admin|accounts)/.*|healthz|metrics|api/v1/docs/"
# A page's twin is at the page's own address under `api/v1/`, unless a line here says otherwise.
TWINS = """
                                                    plans/
language/                                           account/
account/tokens/<pk>/revoke/                         tokens/<pk>/
organisations/new/                                  organisations/
organisations/waiting/                              waiting-organisations/
organisations/<pk>/confirm/                         waiting-organisations/<pk>/confirm/
organisations/<pk>/edit/                            organisations/<pk>/
organisations/<pk>/invite/                          organisations/<pk>/invitations/
organisations/<pk>/invitations/.*/revoke/           organisations/<pk>/invitations/<invitation_pk>/
facilities/new/                                     plans/
facilities/import/(preview/)?                       plans/<pk>/import-sources/
plans/<pk>/commission/                              plans/<pk>/commissions/
plans/<pk>/commissions/.*/end/                      plans/<pk>/commissions/<commission_pk>/
plans/<pk>/import/(preview/)?                       plans/<pk>/import-sources/
plans/<pk>/import-plan/                             plans/<pk>/import/
plans/<pk>/plan.json                                plans/<pk>/export/
plans/<pk>/(works|area|stacks)/                     plans/<pk>/content/
facilities/first/                                   organisations/
plans/<pk>/(workings/.*|<section>/)                 plans/<pk>/content/
plans/<pk>/<section>/checks/                        plans/<pk>/checks/
plans/<pk>/sign/                                    plans/<pk>/submit/
runs/<pk>/cuts/.*/apply/                            cuts/<pk>/apply/
submissions/<pk>/content/                           submissions/<pk>/snapshot/
submissions/<pk>/comment/                           submissions/<pk>/comments/
submissions/<pk>/comments/<comment_pk>/             submissions/<pk>/comments/<comment_pk>/answer/
submissions/<pk>/documents/(retry/)?                submissions/<pk>/document/\\1
(runs|submissions)/<pk>/(result/)?map.(\\w+)          \\1/<pk>/\\3/
(runs|submissions)/<pk>/(result/)?field.tif         \\1/<pk>/geotiff/
cumulative/<pk>/map.(\\w+)                           cumulative-maps/<pk>/\\1/
cumulative/<pk>/field.tif                           cumulative-maps/<pk>/geotiff/
submissions/<pk>/result/(\\w+)[./].*                 submissions/<pk>/\\1/
cumulative/([^.]*?)(/|.geojson|.xml)                cumulative-maps/\\1/
cumulative/                                         cumulative-maps/
dashboard/(.+)                                      \\1
facilities/<pk>/reports/                            reports/
reports/<pk>/(edit|discard)/                        reports/<pk>/
claims/new/                                         claims/
credentials/keeper/                                 register-keeper/
credentials/apply/.*                                applications/
credentials/<number>/(renew|reissue|amend)/         credentials/<number>/applications/
applications/<pk>/record/<step>/                    applications/<pk>/record/
odour-standards/<pk>/                               municipalities/<pk>/odour-standards/
stack-tests/new/.*                                  stack-tests/
stack-tests/readings.xlsx                           stack-tests/readings-template/
stack-tests/<pk>/(edit|discard)/                    stack-tests/<pk>/
stack-tests/<pk>/(\\w+).pdf                          stack-tests/<pk>/\\1-protocol/
facilities/<pk>/monitoring/.*/end/                  facilities/<pk>/controls/<commission_pk>/
"""


def twin_of(page):
    for line in TWINS.strip("\n").splitlines():
        pattern, _, twin = line.rpartition(" ")
        if match := re.fullmatch(pattern.strip(), page):
            return match.expand(twin)
    return re.sub(r"(\.\w+|/)?$", "/", page, count=1)


def test_every_page_has_a_twin_in_the_api():
    in_api = {route.pattern for route in all_routes() if route.takes_token}
    pages = {route.pattern for route in all_routes()} - in_api
    lonely = [
        page
        for page in sorted(pages)
        if not re.fullmatch(PAGES_ONLY, page) and f"api/v1/{twin_of(page)}" not in in_api
    ]
    assert lonely == []


def test_the_register_gives_each_sources_limits_as_its_page_does(cast, rustavi):
    submission = submit(rustavi)
    skip_rendering()
    entry = api().get(f"/api/v1/register/{approve(cast, submission).pk}/").json()
    assert entry["limits"]
    for limit in entry["limits"]:
        parts = [each["g_s"] for each in entry["limits_by_source"] if each["code"] == limit["code"]]
        assert sum(parts) == pytest.approx(limit["g_s"])
