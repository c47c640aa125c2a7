from approvals.dashboard.overview import overview_for
from portal.accounts.models import Territory
from portal.accounts.people import regulators_in
from portal.celery import every


@every(10)
def count_overviews() -> None:
    """Counting reads every facility, so a worker does it before a person has to wait for it."""
    for territory in Territory.values:
        if reader := regulators_in(territory).first():
            overview_for(reader)
