from pathlib import Path

import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.catalogue.models import AgencyBackground, Substance, SummationGroup
from portal.plans.draft import Draft
from tests.acting import pages

SUBSTANCES = "/admin/catalogue/substance/"
HEADER = "code;name;tlvc_single;tlvc_daily;particulate;confirmed\n"


def load(user, text, address=SUBSTANCES):
    return pages(user).post(
        f"{address}import/", {"file": SimpleUploadedFile("list.csv", text.encode())}
    )


def test_the_starter_catalogue_is_unconfirmed_and_imports_unchanged(cast):
    assert (Substance.objects.count(), Substance.objects.filter(confirmed=True).count()) == (56, 0)
    starter = Path(__file__).parents[3] / "portal/catalogue/data/substances.csv"
    assert load(cast.ministry, starter.read_text()).status_code == 302
    assert not Substance.history.filter(history_type="~").exists()


def test_an_import_corrects_and_adds_with_history(cast):
    load(cast.ministry, HEADER + "301;Nitrogen dioxide;0,085;0,04;no;yes\n9999;New;1;;yes;no\n")
    corrected = Substance.objects.get(code="0301")
    assert (corrected.tlvc_single, corrected.confirmed, corrected.name_ka) == (
        0.085,
        True,
        "აზოტის დიოქსიდი",
    )
    history = [(row.tlvc_single, row.history_user) for row in corrected.history.all()]
    assert history == [(0.085, cast.ministry), (0.2, None)]
    assert Substance.objects.get(code="9999").particulate


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("0330;S;much;;no;no", "C3: Must be a number"),
        ("0330;S;-1;;no;no", "row 3, tlvc_single"),
        ("0301;Again;1;;no;no", "row 3: This repeats row 2"),
    ],
)
def test_one_bad_row_stops_the_whole_import(cast, row, cause):
    assert cause in load(cast.ministry, f"{HEADER}0301;N;0,085;;no;yes\n{row}\n").text
    assert Substance.objects.get(code="0301").tlvc_single == 0.2


def test_a_column_that_the_table_lacks_is_kept_and_only_a_change_unconfirms(cast):
    Substance.objects.update(confirmed=True)
    rows = "0301,Nitrogen dioxide,0.085,no\n0330,Sulphur dioxide,0.5,no\n0328,Soot,,yes\n"
    load(cast.ministry, f"code,name,tlvc_single,particulate\n{rows}")
    stored = Substance.objects.filter(code__in=["0301", "0328", "0330"])
    assert list(stored.values_list("tlvc_single", "tlvc_daily", "hazard_class", "confirmed")) == [
        (0.085, 0.04, 2, False),
        (None, 0.05, 3, False),
        (0.5, 0.05, 3, True),
    ]


def test_a_municipality_outside_georgia_is_refused(cast):
    table = "name,region,latitude,longitude\nRustavi,kvemo_kartli,45.01,41.55\n"
    answer = load(cast.ministry, table, "/admin/catalogue/municipality/")
    assert "C2: Must be at most 44" in answer.text


def test_a_member_named_twice_in_a_group_stops_no_plan(cast, rustavi):
    load(cast.ministry, "code,members\n6009,0301 0330 0301\n", "/admin/catalogue/summationgroup/")
    assert SummationGroup.objects.get(code="6009").members == "0301 0330 0301"
    groups = {each.code: each.members for each in Draft.of(rustavi).site.groups}
    assert groups["6009"] == ("0301", "0330")


def test_agency_figures_import_by_either_name_of_a_municipality(cast):
    address, header = "/admin/catalogue/agencybackground/", "municipality,code,mg_m3,letter\n"
    assert (
        "row 2, municipality" in load(cast.ministry, f"{header}Atlantis,301,0.05,L\n", address).text
    )
    assert "row 2, substance" in load(cast.ministry, f"{header}Poti,9998,0.05,L\n", address).text
    load(cast.ministry, f"{header}თბილისი,301,0.05,L\n", address)
    assert str(AgencyBackground.objects.get()) == "Tbilisi: 0301 Nitrogen dioxide"


def test_the_ministry_confirms_rows_and_an_agency_cannot(cast):
    body = {"action": "confirm", "_selected_action": ["0301"]}
    pages(cast.ajara).post(SUBSTANCES, body)
    assert load(cast.ajara, HEADER + "9999;New;1;;yes;yes\n").url.startswith("/admin/login/")
    assert not Substance.objects.filter(confirmed=True).exists()
    pages(cast.ministry).post(SUBSTANCES, body)
    assert Substance.objects.get(confirmed=True).history.latest().history_user == cast.ministry


def test_every_admin_page_opens(cast, rustavi):
    browser = pages(cast.admin)
    for model in admin.site._registry:
        address = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        row = model.objects.first()
        for page in [
            "",
            "?q=a",
            *([f"{row.pk}/change/", f"{row.pk}/history/"] if row else ["add/"]),
        ]:
            assert browser.get(address + page).status_code == 200, address + page


def test_the_ministry_cannot_hand_out_rights(cast):
    for address in (f"user/{cast.ministry.pk}/change/", "membership/add/"):
        assert pages(cast.ministry).post(f"/admin/accounts/{address}").status_code == 403


def test_an_old_version_cannot_be_posted_to(cast):
    seat = cast.consultant.seats[0]
    address = f"/admin/accounts/membership/{seat.pk}/history/{seat.history.first().pk}/"
    assert pages(cast.ministry).get(address).status_code == 200
    changed = {"user": cast.ministry.pk, "organisation": seat.organisation_id, "post": "Head"}
    assert pages(cast.ministry).post(address, changed).status_code == 403
    seat.refresh_from_db()
    assert seat.user == cast.consultant


def test_the_catalogue_has_what_a_repair_depot_emits(cast):
    gases, dusts = (
        {"0410", "0516", "2732", "2735"},
        {"0123", "0143", "2903", "2930", "2936", "2978"},
    )
    found = Substance.objects.filter(code__in=gases | dusts, confirmed=False)
    assert {each.code: each.particulate for each in found} == {c: c in dusts for c in gases | dusts}
