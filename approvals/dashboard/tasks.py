from approvals.dashboard.overview import KEPT_SECONDS, overview_for
from portal.accounts.models import Territory
from portal.accounts.people import regulators_in
from portal.celery import every


@every(10)
def count_overviews() -> None:
    """A whole count reads every facility, so a worker makes it before the last one expires."""
    for territory in Territory.values:
        if reader := regulators_in(territory).first():
            overview_for(reader, KEPT_SECONDS - 60)
