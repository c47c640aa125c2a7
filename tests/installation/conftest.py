import os

import pytest

from tests.installation import services
from tests.installation.deployment import LEASE_SECONDS, Deployment
from tests.installation.filer import Filer


@pytest.fixture(scope="package")
def deployment(tmp_path_factory):
    if not services.are_installed() and not os.environ.get("CI"):
        pytest.skip("Needs PostgreSQL and Redis: scripts/system-packages services")
    with Deployment(tmp_path_factory.mktemp("deployment")) as started:
        started.bring_up(TLVE_JOB_LEASE_SECONDS=str(LEASE_SECONDS), TLVE_CONCURRENCY="1")
        yield started


@pytest.fixture
def filer(deployment):
    """On a plan that no other test has touched."""
    return Filer(deployment, deployment.seeded["plans"].pop())
