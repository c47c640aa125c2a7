"""The register through its API, on a chosen day."""

from datetime import datetime

import time_machine

from approvals.demo.measurers import issue, scanned_paper
from tests.acting import PASSWORD, api

SIGNED = {"password": PASSWORD}


def on(day):
    return time_machine.travel(datetime.fromisoformat(f"{day}T12:00+04:00"), tick=False)


def licensed(cast, day, person=None):
    with on(day):
        return issue(cast.ministry, person or cast.rival)


def accredited(cast, day):
    with on(day):
        return issue(cast.ministry, cast.lab, cast.lab.seats[0].organisation)


def apply(person, credential=None, **particulars):
    path = f"credentials/{credential.number}/applications" if credential else "applications"
    given = {} if credential else {"name": str(person), "born_on": "1990-05-05"}
    given |= {"documents": [scanned_paper()], **particulars}
    return api(person).post(f"/api/v1/{path}/", given, format="multipart")


def act(person, application, action, **given):
    return api(person).post(f"/api/v1/applications/{application.data['id']}/{action}/", given)


def record(keeper, application, step, day, passed=True):
    outcome = {"amount_gel": "50.00"} if step == "fee" else {"passed": passed}
    return act(keeper, application, "record", step=step, day=day, reference="7", **outcome)


def see_through(keeper, application, day):
    assert application.status_code == 201, application.data
    for step in application.data["lacking"]:
        assert record(keeper, application, step, day).status_code == 200
    return act(keeper, application, "grant", **SIGNED)


def status(credential, day):
    return api().get(f"/api/v1/credentials/{credential.number}/", {"on": day}).data["status"]
