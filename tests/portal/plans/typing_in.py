"""A plan's pages, filled in as an operator would."""

from portal.catalogue.models import Municipality
from portal.plans.actions import add_facility
from portal.plans.draft import Draft
from tests.acting import pages
from tests.forms import form_on

KILN = {"name": "Kiln", "height_m": 30, "diameter_m": 1, "speed_ms": 8, "temperature_c": 140}
KILN |= {"x": 0, "y": 0, "code": "NO2", "g_s": 0.6, "basis": "Test of 2026"}
DUST = {"code": "пыль цементная", "g_s": 2, "device": "Cyclone", "actual_pct": 80}
HEAP = {"name": "Clay heap", "height_m": 3, "x": 40, "y": 5, "hours_year": 8760}
HEAP |= {"code": "2908", "g_s": 0.01}


def new_plan(cast, town="Kobuleti"):
    operator = cast.operator.seats[0].organisation
    return add_facility(cast.operator, operator, "Bricks", Municipality.objects.get(name=town))


class Page:
    def __init__(self, cast, plan, name):
        self.browser, self.address = pages(cast.operator), f"/plans/{plan.pk}/{name}/"
        self.open()

    def open(self):
        self.shown = self.browser.get(self.address)
        self.form = form_on(self.shown)
        return self.form

    def add(self, table, *rows):
        for name, cells in self.form.items():
            if name.startswith(f"{table}."):
                cells += [str(row.get(name.partition(".")[2], cells[-1])) for row in rows]
        return self

    def save(self):
        answer = self.browser.post(self.address, self.form | {"stay": ""})
        if answer.status_code == 302:
            self.open()
        return answer


def put(column, *cells):
    return lambda page: page.form[column].__setitem__(slice(len(cells)), cells)


def remove(row):
    return lambda page: [cells.pop(row) for name, cells in page.form.items() if "sources." in name]


def rates_by_place(plan):
    places = {each.number: (each.x, each.y) for each in plan.content.layout.sources}
    streams = Draft.of(plan).inventory.streams
    return sorted((places[s.release.source], s.code, s.emitted_g_s) for s in streams)
