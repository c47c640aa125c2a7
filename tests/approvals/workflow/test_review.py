import re

import pytest
from django.core import mail
from django.db import transaction

from approvals.demo import small_plants
from approvals.demo.building import add_plan
from approvals.demo.cast import add_person, seat
from portal.accounts.models import Role, User
from portal.notices.models import Notice
from portal.notices.tasks import mail_notices
from portal.plans.actions import rename_facility
from tests.acting import api, approve, decide, edit, pages, submit


@pytest.fixture
def reviewer(cast):
    person = add_person("reviewer", "Demo Reviewer", cast.ministry.password)
    return seat(person, cast.ministry.seats[0].organisation, "Specialist", Role.REVIEW)


def queue(user, **filters):
    return [row["id"] for row in api(user).get("/api/v1/queue/", filters).json()["results"]]


def test_each_authority_queues_only_what_it_holds_oldest_first(cast, kobuleti, rustavi):
    in_ajara, elsewhere = submit(kobuleti), submit(rustavi)
    assert [queue(user) for user in (cast.ajara, cast.abkhazia, cast.ministry)] == [
        [in_ajara.pk],
        [],
        [elsewhere.pk],
    ]
    decide(cast.ajara, in_ajara, "approve")
    assert (queue(cast.ajara), queue(cast.ministry)) == ([], [elsewhere.pk, in_ajara.pk])
    assert queue(cast.ministry, q="kobul") == queue(cast.ministry, region="ajara") == [in_ajara.pk]
    assert queue(cast.ministry, q=elsewhere.number) == [elsewhere.pk]


def test_a_reviewer_prepares_what_a_signatory_signs(cast, reviewer, rustavi):
    submission = submit(rustavi)
    address = f"/submissions/{submission.pk}/"
    pages(cast.ministry).post(f"{address}assign/", {"assignee": reviewer.pk})
    assert queue(cast.ministry, assignee=reviewer.pk) == [submission.pk]
    assert queue(cast.ministry, assignee="null") == []
    pages(reviewer).post(f"{address}propose/", {"action": "return", "reason": "Show the basis."})
    assert "ready for signing" in str(cast.ministry.notices.first())
    assert "Show the basis." in pages(cast.ministry).get(f"{address}return/").text
    assert "Show the basis." not in pages(cast.operator).get(address).text


def test_a_comment_is_answered_by_those_who_prepare(cast, reviewer, rustavi):
    address = f"/api/v1/submissions/{submit(rustavi).pk}/comments/"
    asked = {"section": "climate", "text": "<b>Which</b> station?"}
    assert api(cast.operator).post(address, asked).status_code == 403
    question = api(reviewer).post(address, asked).json()["id"]
    assert api(reviewer).post(f"{address}{question}/answer/", {"text": "Mine."}).status_code == 403
    api(cast.consultant).post(f"{address}{question}/answer/", {"text": "Rustavi's."})
    page = pages(reviewer).get(address.removeprefix("/api/v1").removesuffix("comments/")).text
    assert "&lt;b&gt;Which&lt;/b&gt; station?" in page
    assert "Rustavi&#x27;s." in page


def test_the_findings_name_closeness_catalogue_background_and_neighbours(cast, rustavi):
    # 0.01° of latitude is 1.11 km.
    beside = add_plan(
        cast.rival, "Beside", "Rustavi", small_plants.boiler_house((45.0262, 41.5481), 1)
    )
    neighbour = approve(cast, submit(beside))

    def raise_background(data):
        data["background"] |= {"letter": "No. 7", "figures": [{"code": "2754", "mg_m3": 0.95}]}

    submission = submit(edit(rustavi, raise_background))
    review = api(cast.ministry).get(f"/api/v1/submissions/{submission.pk}/review/").json()
    said = " ".join(finding["text"] for finding in review["findings"])
    assert "C12-C19 is close to its limit: 0.95" in said
    assert "official order: 0301 Nitrogen dioxide; 0330 Sulphur dioxide; 0337" in said
    assert re.search("background of 2754 [^.]*C12-C19 from the letter No. 7", said)
    assert "0337 Carbon monoxide is from the table, for 30000 people" in said
    [found] = review["neighbours"]
    assert (found["submission"], found["km"]) == (neighbour.pk, pytest.approx(1.11, abs=0.01))


def test_findings_are_ranked_linked_and_shown_with_what_is_granted(cast, rustavi):
    def doubtful(data):
        # A fifth of this background complies (Art. 5.5), and the whole of it is 1.2 TLVC.
        data["enterprise"]["status"] = "construction"
        data["background"] |= {"letter": "No. 7", "figures": [{"code": "2754", "mg_m3": 1.2}]}
        old = data["layout"]["sources"][0]["number"]
        data["layout"]["sources"][0] |= {"number": "A", "name": "Tall stack"}
        for each in data["releases"]["sources"]:
            each["source"] = "A" if each["source"] == old else each["source"]
        trap = {"release": 1, "code": "0301", "name": "Scrubber", "actual_pct": 40}
        data["releases"]["devices"] = [trap]

    submission, ministry = submit(edit(rustavi, doubtful)), pages(cast.ministry)
    address = submission.get_absolute_url()
    findings = api(cast.ministry).get(f"/api/v1{address}review/").json()["findings"]
    weights = [each["weight"] for each in findings]
    assert weights == sorted(weights, key=["verdict", "figures", "form"].index)

    def the_one_with(words):
        [found] = [each for each in findings if words in each["text"]]
        return found["weight"], found["url"].removeprefix(address)

    assert the_one_with("with all of it reaches") == ("verdict", "result/?code=2754#field")
    assert the_one_with("from the letter No. 7") == ("figures", "content/#background")
    assert the_one_with("Source A (Tall stack): Annex 4") == ("form", "content/#layout-sources-0")
    for url in {each["url"] for each in findings}:
        path, _, anchor = url.partition("#")
        assert f'id="{anchor or "main"}"' in ministry.get(path).text, url

    page = ministry.get(f"{address}approve/").text
    # The tank alone emits 2754: 0.004 g/s for 8,760 h is 0.126144 t.
    for shown in (">0.004<", ">0.1261<", "Scrubber", "40%", "A (Tall stack)", 'id="results-map"'):
        assert shown in page


def mail_to(user):
    return [each for each in mail.outbox if each.to == [user.email] and "TLVE-" in each.subject]


def test_each_reader_is_mailed_once_in_their_own_language(cast, kobuleti):
    User.objects.filter(username="ajara").update(language="ka")
    submission = submit(kobuleti)
    mail_notices()
    mail_notices()
    [receipt], [notice] = mail_to(cast.operator), mail_to(cast.ajara)
    assert receipt.subject == f"Kobuleti boiler house ({submission.number}) has been submitted"
    assert submission.events.get().hash in receipt.body
    assert notice.subject == f"Kobuleti boiler house ({submission.number}) წარდგენილია"
    assert mail_to(cast.ministry) == mail_to(cast.rival) == []


def test_a_change_that_is_rolled_back_tells_nobody(
    cast, rustavi, django_capture_on_commit_callbacks
):
    submission = submit(rustavi)
    before = Notice.objects.count()
    with django_capture_on_commit_callbacks() as after_commit, transaction.atomic():
        decide(cast.ministry, submission, "reject")
        assert Notice.objects.count() > before
        transaction.set_rollback(True)
    assert (Notice.objects.count(), after_commit) == (before, [])


def test_a_line_break_in_a_name_starts_no_mail_header(cast, rustavi):
    rename_facility(cast.operator, rustavi, "Plant\r\nBcc: someone@demo.invalid {0}")
    submit(rustavi)
    mail_notices()
    [sent] = mail_to(cast.ministry)
    assert sent.subject.startswith("Plant Bcc: someone@demo.invalid {0} (TLVE-")
    assert sent.message()["Bcc"] is None
