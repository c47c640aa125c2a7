"""What `tlve serve --demo` promises. Other tests may have added to it."""

import pytest

from approvals.workflow.models import State


@pytest.mark.once
def test_the_demo_has_some_forty_facilities_and_a_plan_in_every_state(demo):
    def count(username, path, **query):
        return demo.call(username, "GET", path, params=query).json()["count"]

    assert [s for s in State.values if not count("ministry", "submissions/", state=s)] == []
    assert count("ministry", "facilities/") >= 40
    assert count("ministry", "facilities/", cover="no") > 0
    assert count("ministry", "submissions/", state="expiring") > 0
