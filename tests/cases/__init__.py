"""Small fictional inputs, each of which stands for a kind of fault."""

import json
from pathlib import Path

from approvals.demo.building import add_plan


def plan_case(name):
    return json.loads((Path(__file__).parent / "plans" / f"{name}.json").read_text())


def add_case(user, name, change=None):
    data = plan_case(name)
    if change:
        change(data)
    return add_plan(user, name, "Rustavi", data)
