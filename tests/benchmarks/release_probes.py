"""What `release.py` measures. It runs this file inside each version, so it uses 1.0.0's paths.

Each probe prints one line of JSON. Times are the processor's.
"""

import io
import json
import resource
import shutil
import sys
import threading
import time
import uuid
from pathlib import Path
from wsgiref.simple_server import WSGIRequestHandler, make_server


def grid():
    from calculations.dispersion.engine import calculate
    from calculations.dispersion.site import Site
    from calculations.records import parse
    from tests.benchmarks.dispersion_sites import works

    calculate(parse(Site, works(20, 3)))
    site, started, times = parse(Site, works(300, 401)), time.process_time(), []
    calculate(site, lambda _done: times.append(time.process_time() - started))
    return {"seconds": times[-2], "whole_s": times[-1]}  # the last step joins and judges


def calc():
    """All of a first `tlve calc`: imports, compiling if the cache is empty, and a small site."""
    from calculations.dispersion.engine import calculate
    from calculations.dispersion.site import Site
    from calculations.records import parse
    from tests.benchmarks.dispersion_sites import works

    calculate(parse(Site, works(3, 11)))
    return {"seconds": time.process_time()}


def document(sources):
    from tests.benchmarks.documents import measure

    found = measure(int(sources), Path(f"sources-{sources}.pdf"))
    return found | {"seconds": found["first_s"]}


def _signed_in_with_plan(sources):
    import django

    django.setup()
    from django.core.management import call_command

    from approvals.demo.building import add_plan
    from approvals.demo.cast import add_cast
    from tests.acting import pages
    from tests.benchmarks.documents import plan_with

    call_command("migrate", verbosity=0)
    operator = add_cast("!")["operator"]
    return pages(operator), add_plan(operator, "Works", "Batumi", plan_with(int(sources)))


def largest_run(sources, folder):
    """Stored without filing, since the law's numbering ends at 499 organised sources."""
    _client, plan = _signed_in_with_plan(sources)
    from portal.plans.draft import Draft
    from portal.plans.snapshot import snapshot_of
    from portal.runs.actions import calculate_now

    Path(folder, "result.json").write_text(calculate_now(plan.updated_by, plan).result_json)
    Path(folder, "snapshot.json").write_text(snapshot_of(Draft.of(plan)).to_json())
    return {}


def largest_document(folder):
    """In a process of its own, as the bulk worker calculates and the quick one renders."""
    import django

    django.setup()
    from pypdf import PdfReader

    from calculations.dispersion.result import stored_result
    from portal.documents.plan.rendering import render_plan
    from portal.plans.snapshot import stored_snapshot

    result = stored_result(Path(folder, "result.json").read_text())
    snapshot = stored_snapshot(Path(folder, "snapshot.json").read_text())
    started = time.process_time()
    content = render_plan(snapshot, result, uuid.uuid4())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds": time.process_time() - started,
        "peak_mb": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
        "pages": len(PdfReader(io.BytesIO(content)).pages),
    }


def table(sources):
    """The server's time and that of the browser's main thread, until the page is at rest."""
    client, plan = _signed_in_with_plan(sources)
    from playwright.sync_api import sync_playwright

    from portal.wsgi import application

    class Silent(WSGIRequestHandler):
        def log_message(self, *_):
            pass

    server = make_server("127.0.0.1", 0, application, handler_class=Silent)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}"
    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))))
        context = playwright.chromium.launch(executable_path=path).new_context()
        cookies = client.cookies.items()
        context.add_cookies([{"name": name, "value": c.value, "url": url} for name, c in cookies])
        page = context.new_page()
        page.set_default_timeout(600_000)
        page.goto(f"{url}/plans/{plan.pk}/")  # loads the server's code and the shared files
        browser = context.new_cdp_session(page)
        browser.send("Performance.enable", {"timeDomain": "threadTicks"})
        frames = (
            "() => new Promise((done) => requestAnimationFrame(() => requestIdleCallback(done)))"
        )

        def browser_s():
            page.evaluate(frames)
            metrics = browser.send("Performance.getMetrics")["metrics"]
            return next(each["value"] for each in metrics if each["name"] == "ThreadTime")

        browser.send("Network.enable")
        browser.send("Network.setBlockedURLs", {"urls": ["*/checks/"]})  # timed apart, below
        before, started = browser_s(), time.process_time()
        page.goto(f"{url}/plans/{plan.pk}/layout/")
        opened, server_s = browser_s(), time.process_time() - started
        for _ in range(10):
            page.evaluate("document.querySelector('[data-table=sources] .scroll').scrollBy(0, 200)")
            scrolled = browser_s()
    started = time.process_time()
    client.get(f"/plans/{plan.pk}/layout/checks/", HTTP_HOST="127.0.0.1")
    return {
        "checks_s": time.process_time() - started,
        "seconds": server_s + opened - before,
        "server_s": server_s,
        "scroll_s": (scrolled - opened) / 10,
    }


def what_if(sources):
    """A drag's answer and its finer map, each the median of five whole requests."""
    client, plan = _signed_in_with_plan(sources)
    from portal.runs.actions import calculate_now

    run, found = calculate_now(plan.updated_by, plan), {}
    for name, path in (("seconds", ""), ("map_s", "map/")):
        taken = []
        for x in range(5):
            changes = json.dumps({"sources": [{"id": "e-1", "x": x}]})
            started = time.process_time()
            answer = client.post(
                f"/runs/{run.pk}/what-if/{path}",
                {"changes": changes, "code": "0301"},
                HTTP_HOST="127.0.0.1",
            )
            taken.append(time.process_time() - started)
            assert answer.json()["isolines"], answer.text
        found[name] = sorted(taken)[2]
    return found


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
