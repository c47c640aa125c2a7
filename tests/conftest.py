from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.auth.hashers import make_password
from django.db import connection
from django.utils import translation

from approvals.demo import batumi as batumi_data
from approvals.demo import small_plants
from approvals.demo.building import add_plan
from approvals.demo.cast import add_cast
from portal.catalogue.models import Municipality
from portal.plans.actions import commission
from tests.acting import PASSWORD
from tests.serving import Installation


@pytest.fixture(autouse=True)
def _english():
    yield
    translation.deactivate_all()


@pytest.fixture
def cast(db):
    """The demo's users, each as the attribute of its username."""
    if not Municipality.objects.exists():  # a transactional test has emptied the tables
        editor = SimpleNamespace(connection=connection)
        import_module("portal.catalogue.migrations.0002_starter_data").load(apps, editor)
        import_module("portal.catalogue.migrations.0003_more_starter_data").load(apps, editor)
        import_module("portal.catalogue.migrations.0004_depot_substances").load(apps, editor)
        import_module("portal.accounts.migrations.0002_authorities_and_cache").load(apps, editor)
    return SimpleNamespace(**add_cast(make_password(PASSWORD)))


def _commissioned(cast, name, town, data):
    plan = add_plan(cast.operator, name, town, data)
    commission(cast.operator, plan.facility, cast.consultant.seats[0].organisation)
    return plan


@pytest.fixture
def batumi(cast):
    """The demo's full asphalt plant, in Ajara."""
    return _commissioned(cast, batumi_data.NAME, "Batumi", batumi_data.PLAN)


@pytest.fixture
def kobuleti(cast):
    """A small, quick plan in Ajara."""
    data = small_plants.boiler_house((41.79, 41.81), 1)
    return _commissioned(cast, "Kobuleti boiler house", "Kobuleti", data)


@pytest.fixture
def rustavi(cast):
    """A small, quick plan that goes straight to the ministry."""
    data = small_plants.boiler_house((45.0262, 41.5381), 1)
    return _commissioned(cast, small_plants.RUSTAVI_NAME, "Rustavi", data)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """`tlve serve --demo` with its real broker and workers, shared by the tests that ask for it."""
    with Installation(tmp_path_factory.mktemp("demo")) as installation:
        installation.serve("--demo")
        yield installation


# What `make quick` leaves out, beside the demo's servers and the tests that run once.
SLOW = (
    "tests/approvals/paper/test_paper_permits.py::test_5000",
    "tests/approvals/analysis/test_analysis.py::test_a_recalculation_",
    "tests/approvals/paper/test_paper_permits.py::test_no_page_of_a_submission_breaks",
    "tests/approvals/publishing/",
    "tests/approvals/register/test_against_a_model.py",
    "tests/approvals/register/test_against_a_model.py",
    "tests/approvals/workflow/test_random_histories.py",
    "tests/approvals/workflow/test_roles.py",
    "tests/browser/",
    "tests/calculations/dispersion/test_search.py::test_kernel_runs_and_is_cached",
    "tests/installation/test_packaging.py",
    "tests/installation/test_production.py",
    "tests/installation/test_recovery.py",
    "tests/installation/test_stored_data.py",
    "tests/installation/test_upgrade.py",
    "tests/portal/documents/",
    "tests/portal/ground/test_loading.py::test_the_commands_load_and_answer",
    "tests/portal/plans/test_verdict_properties.py",
    "tests/portal/tables/test_rewriting.py",
    "tests/portal/web/test_fuzzing.py",
    "tests/portal/web/test_schema.py",
)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "demo" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("demo"))
        on_a_database = {"db", "transactional_db", "demo"} & set(item.fixturenames)
        if on_a_database and not item.get_closest_marker("once"):
            item.add_marker(pytest.mark.database)
        is_slow = "demo" in item.fixturenames or item.get_closest_marker("once")
        if is_slow or item.nodeid.startswith(SLOW):
            item.add_marker(pytest.mark.slow)
    yield
    # The groups take longest, so they start first and short tests fill the end of the run.
    items.sort(key=lambda item: item.get_closest_marker("xdist_group") is None)
