"""Making a running installation's small plan into one that takes many tiles."""

import math
from functools import partial


def _call(installation, method, path, **options):
    answer = installation.call("operator", method, path, **options)
    assert answer.ok, answer.text
    return answer.json()


def add_large_plan(installation, like, stacks, nodes_a_side):
    """A new facility with the plan `like`, its first stack repeated. Gives the plan's id."""
    call = partial(_call, installation)
    model, content = call("GET", f"plans/{like}/"), call("GET", f"plans/{like}/content/")["content"]
    holder = {key: model[key] for key in ("operator", "municipality")}
    plan = call("POST", "plans/", json={"name": f"Works of {stacks} stacks", **holder})["id"]

    numbers, first = range(1, stacks + 1), content["layout"]["sources"][0]
    content["layout"] |= {
        "sources": [
            first
            | {"number": f"e-{n}", "x": 40 * math.cos(n), "y": 35 * math.sin(n * n)}
            | {"height_m": 15 + n % 23}
            for n in numbers
        ],
        "grid_radius_m": 5 * (nodes_a_side - 1),
        "grid_step_m": 10,
    }
    release = content["releases"]["sources"][0]
    content["releases"] = {
        "sources": [release | {"number": n, "source": f"e-{n}"} for n in numbers],
        "rates": [{"release": n, "code": "0301", "g_s": 0.01, "basis": "Assumed"} for n in numbers],
    }
    del content["workings"], content["drawings"]
    version = call("GET", f"plans/{plan}/content/")["version"]
    call("PUT", f"plans/{plan}/content/", json={"version": version, "content": content})
    return plan


def add_plan_like(installation, like, name, content):
    """A new facility with this content, beside the one named `like`. Gives the plan's id."""
    call = partial(_call, installation)
    [model] = [plan for plan in call("GET", "plans/")["results"] if plan["name"] == like]
    holder = {key: model[key] for key in ("operator", "municipality")}
    plan = call("POST", "plans/", json={"name": name, **holder})["id"]
    version = call("GET", f"plans/{plan}/content/")["version"]
    call("PUT", f"plans/{plan}/content/", json={"version": version, "content": content})
    return plan
