"""Fictional people with second factors and tokens, and a few small plans."""

from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.contrib.auth.hashers import make_password

from approvals.demo import small_plants
from approvals.demo.building import add_plan
from approvals.demo.cast import add_cast
from portal.accounts.tokens import issue_token
from tests.installation.filer import PASSWORD


def main(count=8):
    cast = add_cast(make_password(PASSWORD))
    for person in cast.values():
        TOTP.activate(person, generate_totp_secret())
    data = small_plants.boiler_house((45.0262, 41.5381), 1)
    plans = [
        add_plan(cast["operator"], f"Boiler house {n}", "Rustavi", data) for n in range(int(count))
    ]
    return {
        "tokens": {name: issue_token(person, "tests") for name, person in cast.items()},
        "plans": [plan.pk for plan in plans],
    }
