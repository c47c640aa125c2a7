import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.records import parse
from portal.catalogue.extract import Extract, SubstanceEntry
from portal.plans.content import PlanContent
from portal.plans.draft import Draft
from portal.plans.inventory import balances, emitted_by_source, inventory_of
from tests.acting import edit

DUST = SubstanceEntry(
    code="2902",
    name="Dust",
    name_ka="",
    tlvc_single=0.5,
    tlvc_daily=None,
    hazard_class=3,
    particulate=True,
    confirmed=False,
)
CATALOGUE = Extract(substances={"2902": DUST}, groups={}, backgrounds={})


def streams_of(*releases, fine=False):
    """Each release is (number, g/s, [(efficiency, utilised), ...]), for 1,000 hours a year."""
    data = {
        "sources": [
            {"number": n, "name": "R", "source": "e-1", "hours_year": 1000} for n, *_ in releases
        ],
        "rates": [
            {"release": n, "code": "2902", "g_s": g_s, "fine": fine} for n, g_s, _ in releases
        ],
        "devices": [
            {"release": n, "code": "2902", "name": "D", "actual_pct": caught, "utilised_pct": used}
            for n, _, devices in releases
            for caught, used in devices
        ],
    }
    return inventory_of(parse(PlanContent, {"releases": data}), CATALOGUE).streams


def test_annex_7_by_hand():
    # 10 g/s is 36 t. The cyclone catches 28.8 t, all used; the filter 6.48 t, half used.
    [row] = balances(streams_of((1, 10, [(80, 100), (90, 50)]), (2, 1, []), (500, 0.5, [])))
    assert row.model_dump(exclude={"code"}) == pytest.approx(
        {
            "released": 41.4,
            "untreated": 5.4,
            "untreated_organised": 3.6,
            "treated": 36,
            "trapped": 35.28,
            "utilised": 32.04,
            "emitted": 6.12,
            "emitted_g_s": 1.7,
        }
    )


@pytest.mark.parametrize(
    ("efficiencies", "settling"),
    [([], 3), ([74.9], 3), ([75], 2.5), ([50, 50], 2.5), ([90], 2.5), ([50, 80], 2.5), ([90.1], 2)],
)
def test_settling_follows_the_devices_together(efficiencies, settling):
    [stream] = streams_of((1, 1, [(each, 0) for each in efficiencies]))
    assert stream.settling == settling


def test_a_fine_aerosol_settles_like_a_gas():
    assert streams_of((1, 1, []), fine=True)[0].settling == 1


def test_a_shared_stack_takes_the_highest_settling():
    [emitted] = emitted_by_source(streams_of((1, 100, [(99, 0)]), (2, 1, [])))["e-1"]
    assert (emitted.g_s, emitted.settling) == (pytest.approx(2), 3)


@settings(derandomize=True, max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.floats(0, 1e4),
            st.lists(st.tuples(st.floats(0, 99.99), st.floats(0, 100)), max_size=3),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_released_is_trapped_plus_emitted(releases):
    [row] = balances(streams_of(*((n, *each) for n, each in enumerate(releases, start=1))))
    assert row.trapped + row.emitted == pytest.approx(row.released)
    assert row.untreated + row.treated == pytest.approx(row.released)
    assert row.utilised <= row.trapped * (1 + 1e-9) + 1e-9


def test_a_boiler_takes_its_fuel_from_the_list(rustavi):
    def sulphur(plan):
        [stream] = [each for each in Draft.of(plan).inventory.streams if each.code == "0330"]
        return stream.released_g_s, stream.released_t

    # 0.02 × fuel × 1.4% × (1 − 0.02), for 70 g/s and 160 t.
    assert sulphur(rustavi) == pytest.approx((1.9208, 4.3904))
    changed = edit(
        rustavi, lambda data: data["enterprise"]["fuels"][1].update(amount=80, sulphur_pct=0.7)
    )
    assert sulphur(changed) == pytest.approx((0.9604, 1.0976))
