"""What `tlve serve --demo` promises. Other tests may have added to it."""

import sqlite3
from contextlib import closing

import pytest
import requests

from approvals.reports.deadlines import last_ended_year
from approvals.workflow.models import State
from tests.serving import Installation


@pytest.mark.once
def test_the_demo_has_some_forty_facilities_and_a_plan_in_every_state(demo):
    def count(username, path, **query):
        return demo.call(username, "GET", path, params=query).json()["count"]

    assert [s for s in State.values if not count("ministry", "submissions/", state=s)] == []
    assert count("ministry", "facilities/") >= 40
    assert count("ministry", "facilities/", cover="no") > 0
    assert count("ministry", "submissions/", state="expiring") > 0


@pytest.mark.once
def test_its_three_years_of_reports_come_back_from_a_backup(demo, tmp_path):
    totals = requests.get(f"{demo.url}/api/v1/register/emissions/totals/", timeout=60).json()
    public = {(row["year"], row["code"]): row["t_year"] for row in totals["results"]}
    assert {last_ended_year() - year for year, _code in public} == {0, 1, 2}
    demo.run("backup", tmp_path / "backup.zip", check=True)
    embedded = Installation(tmp_path)
    embedded.env.pop("TLVE_DATABASE_URL", None)
    restored = embedded.run("restore", "backup.zip")
    assert "The record is intact" in restored.stdout, restored.stderr
    with closing(sqlite3.connect(embedded.data_dir / "tlve.sqlite3")) as database:
        rows = database.execute(
            "SELECT year, code, SUM(t_year) FROM reports_emission GROUP BY 1, 2"
        )
        assert {(year, code): tonnes for year, code, tonnes in rows} == pytest.approx(public)
