from datetime import timedelta

import pytest

from approvals.workflow.models import Submission
from portal.accounts.models import Organisation
from portal.catalogue.models import Municipality, Substance
from portal.core.clock import today
from portal.plans.actions import rename_facility
from tests.acting import api, approve, decide, edit, pages, submit
from tests.approvals.workflow.test_term import approved_at, at
from tests.plans import add_worked_stack


def test_a_plan_that_was_never_approved_is_nowhere(cast, rustavi, kobuleti):
    hidden = [submit(kobuleti), decide(cast.ministry, submit(rustavi), "reject")]
    assert api().get("/api/v1/register/", {"all": "true"}).json()["count"] == 0
    for submission in hidden:
        for prefix in ("", "/api/v1"):
            assert pages().get(f"{prefix}/register/{submission.pk}/").status_code == 404


def test_an_entry_gives_limits_and_history_but_nothing_personal(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    decide(cast.ministry, submission, "annul", "A private reason.")
    entry = api().get(f"/api/v1/register/{submission.pk}/")
    # The tank alone emits 2754: 0.004 g/s for 8,760 h is 0.126144 t.
    assert entry.json()["limits"][-1] == {
        "code": "2754",
        "g_s": 0.004,
        "t_year": pytest.approx(0.126144),
    }
    assert [each["action"] for each in entry.json()["history"]] == ["approve", "annul"]
    addresses = (
        f"/register/{submission.pk}/",
        "/register/?all=true",
        "/register/?all=true&export=csv",
    )
    for shown in [entry.text, *(pages().get(address).text for address in addresses)]:
        assert "Rustavi boiler house" in shown
        for private in (
            "Placeholdze",
            "Demoshvili",
            "Exampleli",
            "+995",
            "@demo",
            "private reason",
        ):
            assert private not in shown


def test_search(cast, rustavi):
    rename_facility(cast.operator, rustavi, "Northern boiler house")
    edit(rustavi, lambda data: data["enterprise"].update(address="სოფელი ახალწყარო, Akhaltskaro"))
    submission = approve(cast, submit(rustavi))
    Organisation.objects.filter(facilities=rustavi.facility).update(
        name="Warm Homes LLC", name_ka="შპს „თბილი სახლები“", code="400111222"
    )
    found = {
        "q": [
            *("NORTHERN b", submission.number, "rustavi", "რუსთავი", "რუსთავში", "რუსთ"),
            *("რუსთავის boiler", "warm homes", "თბილი სახ", "400111222", "Warm Rustavi"),
            *("ქ. რუსთავი", "ქ.რუსთავი", "ქალაქი რუსთავი", "რუსთავის მუნიციპალიტეტი"),
            *("Rustavi municipality", "City of Rustavi", "ქ. რუსთავი, boiler", "«Northern boiler»"),
            *("LLC Warm Homes", 'შპს "თბილი სახლები"', "თბილი სახლები შპს", "Warm Homes, Ltd."),
            *("Warm Homes LLC boiler house", "Northern Warm"),
            *("Homes Warm", "სახლები თბილი", "boiler Northern", "Rustavi Homes, Warm", "Рустави"),
            *("akhaltskaro", "სოფ. ახალწყარო", "ახალწყაროში", "რუსთავის რაიონი, დაბა ახალწყარო"),
        ],
        "municipality": ["Rustavi"],
        "operator": ["WARM", "სახლები", "სახლები თბილი"],
        "substance": ["0330"],
        "region": ["kvemo_kartli"],
    }
    not_found = {
        "q": [
            *("%", "'; --", "ბათუმი", "Batumi boiler", "Rustavi foundry", "Ministry", "400111"),
            *("ქ. ბათუმი", "municipality", '"', "LLC Cold Homes", "Batumi, Akhaltskaro"),
            *("Warm foundry", "Homes Cold", "Northern e"),
        ],
        "municipality": ["Batumi"],
        "operator": ["Northern"],
        "substance": ["0303"],
        "region": ["ajara"],
    }
    for count, queries in enumerate((not_found, found)):
        for name, texts in queries.items():
            for text in texts:
                answer = api().get("/api/v1/register/", {name: text})
                assert answer.json()["count"] == count, text


def test_a_town_is_found_in_its_other_spellings(cast, rustavi):
    submission = approve(cast, submit(rustavi))
    spellings = {
        "Zestaponi": ["Zestafoni", "zestaphoni boiler", "Zest'aponi", "Зестафони"],
        "Akhaltsikhe": ["Axalcixe", "Ахалцихе"],
        "Tskaltubo": ["Tsqaltubo", "wyaltubo", "Цхалтубо"],
        "Sighnaghi": ["Signagi"],
        "Mestia": ["Местия"],
        "Borjomi": ["Borzhomi", "Боржоми"],
    }
    for town in spellings:
        there = Municipality.objects.get(name=town)
        Submission.objects.filter(pk=submission.pk).update(municipality=there)
        for other, texts in spellings.items():
            counts = [api().get("/api/v1/register/", {"q": q}).json()["count"] for q in texts]
            assert counts == [other == town] * len(texts), texts


def test_an_entry_says_how_near_the_limit_the_air_comes_and_names_no_house(cast, rustavi):
    def far_from_everybody(data):
        data["enterprise"] |= {"activity": "Heating", "settlement_distance_m": None}
        data["background"] |= {"letter": "No. 7", "figures": [{"code": "2754", "mg_m3": 0.752}]}
        data["layout"]["receptors"] = [{"name": "Mr Private's house", "x": 3000, "y": 0}]

    # The TLVC of 2754 is 1 mg/m³, and at 3 km the tank adds next to nothing to the background.
    submission = approve(cast, submit(edit(rustavi, far_from_everybody)))
    page = pages().get(f"/register/{submission.pk}/").text
    assert "in the municipality of Rustavi, Kvemo Kartli" in page
    assert "What it does: Heating" in page
    assert "At the houses, the air reaches at most 76% of the limit" in page
    assert "Mr Private" not in page
    assert "stricter" not in page
    Substance.objects.filter(code="2754").update(tlvc_single=0.5)
    page = pages().get(f"/register/{submission.pk}/").text
    assert "have become stricter" in page
    assert "tightened from 1 to 0.5 mg/m³" in page
    assert "stricter" in api().get(f"/api/v1/register/{submission.pk}/?tlvc=today").text


@pytest.mark.parametrize(
    ("g_s", "before", "after", "is_over"), [(50, "156%", "32%", True), (20, "63%", "13%", False)]
)
def test_an_entry_gives_the_air_without_promised_devices_first(cast, g_s, before, after, is_over):
    # The worked stack reaches the limit at 32.19 g/s, and the scrubber leaves a fifth.
    day = today() + timedelta(days=200)
    device = {"release": 1, "code": "0330", "name": "Scrubber", "actual_pct": 80}
    plan = edit(
        add_worked_stack(cast.operator, g_s),
        lambda data: data["releases"].update(devices=[device | {"promised_by": str(day)}]),
    )
    submission = decide(cast.ministry, submit(plan), "approve", accept_temporary_rates=True)

    def air():
        return api().get(f"/api/v1/register/{submission.pk}/").json()["plain_words"]["air"]

    first, _link, houses, *_rest = air()
    assert f"reaches {before} of the limit (Sulphur dioxide)" in first
    assert first.endswith("That is over the limit.") is is_over
    assert f"<strong>{first}</strong>" in pages().get(f"/register/{submission.pk}/").text
    assert f"at most {after} of the limit" in houses
    with at(f"{day}T08:00"):
        assert air()[0] == houses


def test_the_printed_number_verifies_only_a_plan_that_was_approved(cast, rustavi, kobuleti):
    approved, hidden = approve(cast, submit(rustavi)), submit(kobuleti)
    forms = ("TLVE-{:05}", " tlve {} ", "{}", "№ TLVE-{:05}", "TLVE−{:05}.", "(No. {})")
    forms += ("Works No. 7 · TLVE-{:05}", "Long name " * 9 + "· TLVE-{:05} 3 / 40")  # the footer
    for typed in (form.format(approved.pk) for form in forms):
        page = pages().get("/verify/", {"number": typed}).text
        assert "Rustavi boiler house" in page
        assert ": In force</p>" in page
    for typed in (
        hidden.number,
        "TLVE-99999999",
        "9" * 50,
        f"TLVE-{approved.pk}/2019",
        f"{approved.number}-345",
        f"Works {approved.pk} · {hidden.number}",
    ):
        answer = pages().get("/verify/", {"number": typed})
        assert (answer.status_code, "Kobuleti" in answer.text) == (404, False)
        assert "No approved plan has this number." in answer.text


@pytest.mark.parametrize("day", ["2027-02-30", "01/02/2027"])
@pytest.mark.parametrize("address", ["/register/", "/api/v1/register/"])
def test_a_bad_or_ambiguous_day_is_refused_rather_than_guessed(db, address, day):
    answer = pages().get(address, {"on": day})
    assert (answer.status_code, "valid date" in answer.text) == (400, True)


def test_the_export_gives_the_state_on_the_day_asked_for_and_the_true_last_day(cast, rustavi):
    submission = approved_at("2027-01-01T08:00", cast, rustavi)
    with at("2027-06-01T08:00"):
        decide(cast.ministry, submission, "annul")
        exported = pages().get("/register/", {"on": "31.05.2027", "export": "csv"}).text
    assert exported.splitlines()[1].endswith(",Approved,2027-01-01,2027-01-01,2027-05-31")


def test_a_name_stays_text_on_the_page_and_in_the_export(cast, rustavi):
    rename_facility(cast.operator, rustavi, "=1+1<script>")
    approve(cast, submit(rustavi))
    assert "=1+1&lt;script&gt;" in pages().get("/register/").text
    assert ",'=1+1<script>," in pages().get("/register/?export=csv").text


def test_the_pages_answer_in_georgian(db):
    assert "რეესტრი" in pages(language="ka").get("/register/").text
    assert "პაროლი" in pages(language="ka").get("/accounts/login/").text
