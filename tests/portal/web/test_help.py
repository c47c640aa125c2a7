import re

from portal.accounts.models import Membership
from portal.shell.help import TOPICS, help_for
from tests.acting import pages
from tests.portal.web.routes import all_routes

NO_PAGES = re.compile(r"api/|admin/|healthz|metrics|language/|$")


def test_every_page_has_help_of_its_own():
    paths = [re.sub(r"<\w+>", "7", route.pattern) for route in all_routes()]
    general = [p for p in paths if help_for(f"/{p}") is TOPICS[-1] and not NO_PAGES.match(p)]
    assert general == []


def test_the_help_is_on_the_page_in_georgian(cast, rustavi):
    assert "Ctrl+Y აბრუნებს" in pages(cast.operator, "ka").get(f"/plans/{rustavi.pk}/layout/").text


def test_an_administrator_lands_on_the_dashboard_and_a_reviewer_in_the_queue(cast):
    assert pages(cast.ministry).get("/").url == "/queue/"
    Membership.objects.filter(user=cast.ministry).update(reviews=False, signs=False)
    assert pages(cast.ministry).get("/").url == "/dashboard/"
    page = pages(cast.admin).get("/", follow=True)
    assert "<strong>73</strong>Municipalities with no climate" in re.sub(r">\s+", ">", page.text)
