"""Ekolog's XML and JSON files, its catalogue, and our export to it."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from calculations.dispersion.outlet import Outlet
from calculations.dispersion.site import Site
from calculations.records import parse
from portal.cli import app
from portal.tables.ekolog_catalogue import read_catalogue
from portal.tables.ekolog_export import write_ekolog_xml
from portal.tables.limits import MAX_ROWS
from tests.portal.tables.samples import imported, refused, said, stack, yard

ROOT = Path(__file__).parents[3]
XML = (ROOT / "tests/cases/tables/ekolog.xml").read_text("cp1251")
BOILER = stack("1", x=410, y=300)
POLL = [
    {"CODE": 301, "NAME": "Азота диоксид", "PDKM": 0.2, "PDKS": 0.1, "OBUV": 0, "CLASS": 3},
    {"CODE": 703, "NAME": "Бенз/а/пирен", "PDKM": 0, "PDKS": 1e-6, "OBUV": 0, "CLASS": 1},
    {"CODE": 2936, "NAME": "Пыль древесная", "PDKM": 0, "PDKS": 0, "OBUV": 0.5, "CLASS": 0},
]


def keyed(entries):
    return {f"REC{index}": entry for index, entry in enumerate(entries)}


def source(g_s=1.5, **tags):
    outlet = {"IST_H": 12, "IST_D": 0.5, "IST_V": 1.571, "IST_W": 8, "IST_T": 90}
    place = {"IST_X1": 410, "IST_Y1": 300, "IST_X2": 0, "IST_Y2": 0, "IST_Z": 0}
    emitted = {"CNT": keyed([{"CNT_CP": 301, "CNT_GRS": g_s, "CNT_TG": 10}])}
    return {"IST_NN": 1, "IST_VN": 1, "IST_TP": 1} | outlet | place | emitted | tags


def as_json(*sources, **lists):
    data = {"IST": sources} | lists
    content = {name: keyed(entries) for name, entries in data.items() if entries}
    return json.dumps(content, ensure_ascii=False).encode("utf-8-sig")


def calculation(*uses):
    tags = ("IST_NN", "IST_VN", "FUSE")
    return {"SELECT_USE": keyed(dict(zip(tags, use, strict=True)) for use in uses)}


@pytest.mark.parametrize(
    "content",
    [
        XML.encode("utf-8"),
        XML.encode("utf-16"),
        XML.replace("windows-1251", "UTF-8").encode("cp1251"),
        XML.partition("\n")[2].encode("cp1251"),
        XML.replace("<INTEGRAL>", '<INTEGRAL xmlns="http://integral.ru">').encode("cp1251"),
        XML.replace(",", ".").replace(">12<", "><![CDATA[ 12 ]]><!-- m --><").encode("cp1251"),
    ],
)
def test_the_xml_is_read_however_an_editor_saved_it(content):
    found = imported(content)
    assert (found.sources, found.names["1"]) == ([BOILER, yard()], "Труба котельной")


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("<IST_TP>1", "<IST_TP>9", "IST[1].IST_TP", 'type "9" is unknown'),
        ("<IST_TP>1", "<IST_TP>2", "IST[1].IST_X2", "no second end"),
        ("<IST_H>12", "<IST_H>12 150", "IST[1].IST_H", "Must be a number"),
        ("<IST_H>12</IST_H>", "", "IST[1].IST_H", "required"),
        ("<CNT_GRS>0,05", "<CNT_GRS>-1", "IST[2].CNT[1].CNT_GRS", "at least 0"),
        ("<CNT_CP>301</CNT_CP>", "", "IST[1].CNT[1].CNT_CP", "required"),
        ("<IST_NN>6001", "<IST_NN>1", "IST[2]", "repeats the number"),
        ("</INTEGRAL>", "", "", "not valid XML at line"),
    ],
)
def test_a_fault_names_its_record_and_tag(old, new, place, cause):
    assert cause in refused(imported, XML.replace(old, new).encode("cp1251"))[place]


def test_the_json_has_the_same_tags():
    assert imported(as_json(source())).sources == [BOILER]


def test_the_number_that_people_know_outranks_the_internal_one():
    assert imported(as_json(source(XCODE="0007"))).sources[0]["id"] == "0007"


def test_merged_points_keep_their_outlet():
    point, area = imported(
        as_json(
            source(IST_TP=4, IST_KOL=3),
            source(IST_NN=2, IST_TP=4, IST_KOL=3, IST_X2=450, IST_Y2=300, IST_Z=10),
        )
    ).sources
    assert point == BOILER | {"count": 3}
    assert area == BOILER | {"id": "2", "kind": "area", "x2": 450, "y2": 300, "width_m": 10}


def test_sources_of_two_workshops_with_one_number_stay_two():
    found = imported(as_json(source(PLO_NN=1, CH_NN=1), source(PLO_NN=1, CH_NN=2)))
    assert [each["id"] for each in found.sources] == ["1/1/1", "1/2/1"]


def test_variants_are_never_added():
    content = as_json(source(), source(2.5, IST_VN=2))
    assert imported(content).sources == [stack("1", x=410, y=300, g_s=2.5)]
    assert imported(content, variants={"": "1"}).sources == [BOILER]


@pytest.mark.parametrize(
    ("calculations", "rates"),
    [
        ([calculation((1, 1, 1), (1, 2, -1), (2, 1, -1))], [1.5]),
        ([calculation((1, 2, -1), (2, 1, -1)), calculation((1, 2, 3), (2, 1, 1))], [2.5, 4]),
    ],
)
def test_a_source_is_left_out_only_if_every_calculation_excludes_it(calculations, rates):
    sources = source(), source(2.5, IST_VN=2), source(4, IST_NN=2)
    found = imported(as_json(*sources, ECO_CV=calculations))
    assert [each["emissions"][0]["g_s"] for each in found.sources] == rates
    assert ("2 is excluded" in said(found)) == (len(rates) == 1)


def test_of_two_rates_the_larger_is_taken_and_other_tags_are_named():
    emitted = keyed([{"CNT_CP": 301, "CNT_GRS": 0, "CNT_GSGRS": 1.5, "CNT_TG": 10}])
    found = imported(as_json(source(CNT=emitted, IST_RL=1.5)))
    assert (found.sources, "IST_RL" in said(found)) == ([BOILER], True)


def entities(count):
    declared = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(count))
    doctype = f'<!DOCTYPE INTEGRAL [<!ENTITY e0 "1">{declared}]><INTEGRAL>'
    return XML.replace("<INTEGRAL>", doctype).replace(">12<", f">&e{count};<").encode("cp1251")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: entities(0), "DOCTYPE"),
        (lambda: entities(10), "DOCTYPE"),
        (lambda: b"<IST>" + b"<a>" * 10**6, "A table may have"),
        (lambda: b"<IST><REC>" + b"<a/>" * 10**6, "A table may have"),
        (lambda: b"<IST>" + b"<REC/>" * 10**6 + b"</IST>", "A table may have"),
        (lambda: as_json(source(CNT=[{"CNT_CP": 1, "CNT_GRS": 1}] * MAX_ROWS)), "A table may have"),
        (lambda: as_json(source(IST_NAME="a" * 2001)), "at most 2000"),
        (lambda: b'{"IST":' + b"[" * 10**5, "nested too deeply"),
        (lambda: b'{"IST": [1]}', "list of records"),
        (lambda: b'{"format": "tlve-site/1"}', "not a table"),
        (lambda: b"<!DOCTYPE html><html></html>", "not a table"),
    ],
)
def test_the_limits_hold(make, cause):
    [found] = refused(imported, make()).values()
    assert cause in found


def test_the_catalogue_gives_limits_and_names_the_provisional_ones():
    catalogue = read_catalogue(as_json(POLL=POLL))
    limits = {
        code: (each.get("tlvc_single"), each.get("tlvc_daily"))
        for code, each in catalogue.substances.items()
    }
    assert limits == {"0301": (0.2, 0.1), "0703": (None, 1e-6), "2936": (0.5, None)}
    assert (catalogue.provisional, catalogue.hazard_classes) == (["2936"], {"0301": 3, "0703": 1})


def test_the_command_adds_the_limits_of_what_is_emitted(tmp_path):
    (poll := tmp_path / "POLL.jpol").write_bytes(as_json(POLL=POLL))
    (xml := tmp_path / "sources.xml").write_text(XML, "cp1251")
    done = CliRunner().invoke(app, ["import", str(xml), "--catalogue", str(poll), "--json"])
    assert [each["code"] for each in json.loads(done.stdout)["substances"]] == ["0301"]
    assert "does not have these substances: 2908" in done.stderr
    assert "Пыль древесная" in CliRunner().invoke(app, ["import", str(poll)]).stdout


def site_of(*sources):
    return parse(
        Site,
        {
            "format": "tlve-site/1",
            "name": "Works",
            "status": "operating",
            "climate": {"air_temperature_c": 25, "wind_5pct_ms": 7},
            "substances": [
                {"code": code, "name": "", "tlvc_single": 1} for code in ("0301", "2908")
            ],
            "sources": sources,
        },
    )


def test_the_export_has_ekologs_tags_and_encoding():
    content = write_ekolog_xml(site_of(BOILER, yard()), {"1": "Труба <№1> და"})
    assert "Труба".encode("cp1251") in content
    first, second = ElementTree.fromstring(content).findall("IST/REC")
    tags = ("IST_NN", "IST_NAME", "IST_TP", "IST_H", "IST_W", "CNT/REC/CNT_CP", "CNT/REC/CNT_GRS")
    assert [first.findtext(tag) for tag in tags] == [
        "1",
        "Труба <№1> და",
        "1",
        "12",
        "8",
        "301",
        "1.5",
    ]
    assert float(first.findtext("IST_V")) == pytest.approx(1.5708, rel=1e-4)
    assert [second.findtext(tag) for tag in ("IST_NN", "IST_TP", "IST_Z")] == ["6001", "3", "20"]


def test_every_kind_of_source_comes_back_from_the_export_as_it_calculates():
    line = {"kind": "line", "x": 40, "y": 30, "x2": 0, "y2": 0}
    site = site_of(
        stack("გ-1", count=3, g_s=3e-9, t_year=None),
        stack("e-2", diameter_m=None, outlet_length_m=0.5, outlet_width_m=0.8),
        stack("e-3", **line, diameter_m=None, flow_m3s=50),
        stack("e-4", **line, temperature_c=None),
        stack("e-5", **line | {"kind": "area"}, width_m=5),
        stack("e-6", diameter_m=None, speed_ms=None, temperature_c=None),
        yard("e-7", emissions=[{"code": "2908", "g_s": 1, "settling": f} for f in (1, 2.5)]),
    )
    again = site_of(*imported(write_ekolog_xml(site)).sources)
    for before, after in zip(site.sources, again.sources, strict=True):
        assert (after.id, after.kind, after.emissions) == (before.id, before.kind, before.emissions)
        assert sorted(after.corners) == sorted(before.corners)
        outlets = [vars(Outlet.of(each, site.climate)) for each in (before, after)]
        assert outlets[1] == pytest.approx(outlets[0])


def test_the_command_exports_a_site_file(tmp_path):
    site, xml = ROOT / "examples/boiler-house.json", tmp_path / "sources.xml"
    assert CliRunner().invoke(app, ["export", str(site), str(xml)]).exit_code == 0
    assert CliRunner().invoke(app, ["export", str(site)]).stdout_bytes == xml.read_bytes()
    assert imported(xml.read_bytes()).sources[0]["height_m"] == 35
