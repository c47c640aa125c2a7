"""How the plan document scales: 30 and 300 sources of five substances, each in its own process.

Run `python -m tests.benchmarks.documents [FOLDER]`. A folder keeps the PDFs.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SIZES = (30, 300)
MOST_TIME_RATIO = 12
MOST_MEMORY_MB = 1000
CODES = ("0301", "0330", "0337", "2754", "2908")


def plan_with(count):
    """The demo's asphalt plant with its sources replaced by a lattice of stacks."""
    from approvals.demo import batumi
    from approvals.demo.building import rows, stack

    side, numbers = round(count**0.5), range(1, count + 1)
    places = [(30 * (n % side - side // 2), 24 * (n // side - side // 2)) for n in range(count)]
    reach = 15 * side + 40
    corners = ((-reach, -reach), (reach, -reach), (reach, reach), (-reach, reach))
    return batumi.PLAN | {
        "layout": batumi.PLAN["layout"]
        | {
            "sources": [
                stack(n, f"Stack of line {n}", places[n - 1], 14 + n % 17, 0.5, 6 + n % 5, 90)
                for n in numbers
            ],
            "boundary": rows("x y", *corners),
            # The same grid for both sizes, so that the maps weigh the same.
            "grid_radius_m": 1000,
            "grid_step_m": 40,
        },
        "releases": {
            "sources": rows(
                "number name workshop source hours_day hours_year",
                *((n, f"Furnace {n}", f"Shop {n // 20 + 1}", f"e-{n}", 8, 1760) for n in numbers),
            ),
            "rates": rows(
                "release code g_s basis",
                *(
                    (n, code, (1 + n % 7) * (k + 1) / count / 20, "Measured at full load")
                    for n in numbers
                    for k, code in enumerate(CODES)
                ),
            ),
            "devices": rows(
                "release code name design_pct actual_pct",
                *((n, "2908", "Cyclone", 85, 80) for n in numbers if n % 3 == 0),
            ),
        },
        "workings": {},
    }


def measure(count, output):
    """File a plan in an empty installation, then time what a worker does for it."""
    import django

    django.setup()
    from django.contrib.auth.hashers import make_password
    from django.core.management import call_command
    from pypdf import PdfReader

    import portal.documents.plan.rendering
    import portal.documents.signing.pades  # noqa: F401 - imports are not part of the work
    from approvals.demo.building import add_plan
    from approvals.demo.cast import add_cast
    from portal.core.jobs import nudges_withheld
    from portal.documents.tasks import prepare_document
    from tests import acting

    def seconds_to_prepare(document_id):
        started = time.process_time()
        prepare_document(document_id)
        return time.process_time() - started

    call_command("migrate", verbosity=0)
    with nudges_withheld():
        cast = add_cast(make_password(acting.PASSWORD))
        plan = add_plan(cast["operator"], f"Works of {count} stacks", "Batumi", plan_with(count))
        submission = acting.submit(plan)
        first_s = seconds_to_prepare(submission.document_id)
        acting.decide(cast["ajara"], submission, "approve")
        signing_s = seconds_to_prepare(submission.document_id)
    output.write_bytes(acting.fresh(submission.document).revisions.get(number=2).read())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "pages": len(PdfReader(output).pages),
        "first_s": first_s,
        "signing_s": signing_s,
        "peak_mb": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
    }


def in_own_process(count, folder):
    with tempfile.TemporaryDirectory() as data_dir:
        outside = {name: value for name, value in os.environ.items() if name[:5] != "TLVE_"}
        settings = {"TLVE_DATA_DIR": data_dir, "DJANGO_SETTINGS_MODULE": "portal.settings"}
        output = Path(folder or data_dir) / f"sources-{count}.pdf"
        command = [sys.executable, "-m", __spec__.name, "--one", str(count), str(output)]
        return json.loads(subprocess.check_output(command, env=outside | settings))


def main(folder=None):
    small, large = measured = [in_own_process(count, folder) for count in SIZES]
    print("Sources  Pages  Render and sign, s  Next signature, s  Peak memory, MB")
    for count, each in zip(SIZES, measured, strict=True):
        print(
            f"{count:7} {each['pages']:6} {each['first_s']:19.1f} "
            f"{each['signing_s']:18.2f} {each['peak_mb']:16.0f}"
        )
    ratio = large["first_s"] / small["first_s"]
    print(f"Ten times the sources takes {ratio:.1f} times the time (at most {MOST_TIME_RATIO}).")
    print(f"A signature takes {large['signing_s'] / large['first_s']:.1%} of the larger rendering.")
    if ratio > MOST_TIME_RATIO or large["peak_mb"] > MOST_MEMORY_MB:
        raise SystemExit("The document misses its target for time or memory.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        print(json.dumps(measure(int(sys.argv[2]), Path(sys.argv[3]))))
    else:
        main(*sys.argv[1:])
