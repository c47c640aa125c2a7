"""Taking a plan through a running installation's API."""

import hashlib
import threading
from contextlib import contextmanager
from dataclasses import dataclass

from tests.serving import wait_for

PASSWORD = "demo"


@dataclass
class Filer:
    installation: object
    plan: int

    def _call(self, username, method, path, status, **options):
        answer = self.installation.call(username, method, path, **options)
        assert answer.status_code == status, answer.text
        return answer

    def set_grid(self, radius_m, step_m):
        route = f"plans/{self.plan}/content/"
        plan = self._call("operator", "GET", route, 200).json()
        plan["content"]["layout"] |= {"grid_radius_m": radius_m, "grid_step_m": step_m}
        self._call("operator", "PUT", route, 200, json=plan)

    def order_run(self):
        self.run = self._call("operator", "POST", f"plans/{self.plan}/calculate/", 202).json()["id"]

    def ended_run(self):
        def ended():
            run = self._call("operator", "GET", f"runs/{self.run}/", 200).json()
            return run["state"] in ("done", "failed") and run

        return wait_for(ended, "the run")

    def calculate(self):
        self.order_run()
        assert self.ended_run()["state"] == "done"

    def submit(self):
        route, consent = f"plans/{self.plan}/submit/", {"password": PASSWORD}
        self.submission = self._call("operator", "POST", route, 201, json=consent).json()["id"]

    def approve(self, username="ministry"):
        route = f"submissions/{self.submission}/approve/"
        return self._call(username, "POST", route, 200, json={"password": PASSWORD}).json()

    def document(self):
        def prepared():
            route = f"submissions/{self.submission}/document/"
            answer = self.installation.call("operator", "GET", route)
            assert answer.status_code in (200, 202), answer.text
            return answer.status_code == 200 and answer.content

        return wait_for(prepared, "the document")

    def take_to_approval(self):
        """The approved submission, and its document."""
        self.calculate()
        self.submit()
        self.document()
        return self.approve(), self.document()

    @contextmanager
    def commenting(self):
        """Keeps writing while the block runs, and requires every write to be taken."""
        statuses, stop = [], threading.Event()

        def keep_writing():
            route = f"submissions/{self.submission}/comments/"
            remark = {"section": "climate", "text": "A remark."}
            while not stop.wait(0.05):
                answer = self.installation.call("ministry", "POST", route, json=remark)
                statuses.append(answer.status_code)

        (writer := threading.Thread(target=keep_writing)).start()
        try:
            yield
        finally:
            stop.set()
            writer.join()
        assert set(statuses) == {201}


def intact(submission, document, second_factors):
    """What `probe` must find in an installation that holds this approved plan."""
    return {
        "submission": submission,
        "sha256": hashlib.sha256(document).hexdigest(),
        "trusted_boxes": ["operator", "national"],
        "signs_under_the_same_root": True,
        "second_factors": second_factors,
        "pages": [200],
        "next_decision": 200,
        "faults": [],
    }
