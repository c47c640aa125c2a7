"""Input past each stated limit, or built to swell, is refused within a fixed allowance."""

import io
import json
import resource
import signal
import struct
import sys
import zipfile
import zlib
from contextlib import contextmanager

import psutil
import pytest
from django.core.files.base import ContentFile
from typer.testing import CliRunner

from portal.cli import app
from portal.plans.actions import version_of
from portal.tables.writing import write_workbook
from tests.acting import api, pages
from tests.calculations.dispersion.sites import boiler_house
from tests.portal.tables.samples import as_ods, as_xlsx, template
from tests.portal.tables.test_cells import far_xlsx, swollen_zip
from tests.portal.tables.test_ekolog import entities

MB = 2**20
MEMORY_BYTES = 600 * MB
PROCESSOR_SECONDS = 10  # not the clock's, so that a busy machine changes nothing

pytestmark = [
    pytest.mark.once,
    pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on memory."),
]


@contextmanager
def capped():
    before = resource.getrlimit(resource.RLIMIT_AS)
    handler = signal.signal(signal.SIGPROF, lambda *_: pytest.fail("The refusal took too long."))
    cap = psutil.Process().memory_info().vms + MEMORY_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (cap, before[1]))
    signal.setitimer(signal.ITIMER_PROF, PROCESSOR_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
        resource.setrlimit(resource.RLIMIT_AS, before)


def test_the_cap_holds():
    with capped(), pytest.raises(MemoryError):
        bytearray(MEMORY_BYTES + 100 * MB)


def site(**changes):
    return json.dumps(boiler_house() | changes).encode()


def grid(step_m):
    return {"x_min": -1000, "x_max": 1000, "y_min": -1000, "y_max": 1000, "step_m": step_m}


SITES = {
    "file": (lambda: b" " * (32 * MB + 1), "larger than 32 MB"),
    "nesting": (lambda: b"[" * 500_000, "nested too deeply"),
    "long number": (lambda: b"9" * 30 * MB, "number is too long"),
    "empty objects": (lambda: b"[" + b"{}," * 10 * MB + b"0]", "too many values"),
    "empty lists": (lambda: b"[" + b"[]," * 10 * MB + b"0]", "too many values"),
    "short texts": (lambda: b"[" + b'"ab",' * 6 * MB + b"0]", "too many values"),
    "unknown keys": (lambda: site(**{f"k{n}": 0 for n in range(900_000)}), "900,000 faults"),
    "empty emissions": (lambda: site(sources=[{"emissions": [{}] * 95}] * 5000), "faults"),
    "sources": (lambda: site(sources=[{}] * 5001), "the limit is 5,000"),
    "receptors": (lambda: site(receptors=[{}] * 2001), "the limit is 2,000"),
    "substances": (lambda: site(substances=[{}] * 501), "the limit is 500"),
    "nodes": (lambda: site(grid=grid(0.1)), "The grid has"),
    "values": (lambda: site(grid=grid(1)), "4,004,001 nodes"),
}


@pytest.mark.parametrize(("make", "cause"), SITES.values(), ids=SITES)
def test_a_site_file(tmp_path, make, cause):
    (path := tmp_path / "site.json").write_bytes(make())
    CliRunner().invoke(app, ["calc", str(tmp_path / "absent.json")])  # loads the libraries
    with capped():
        done = CliRunner().invoke(app, ["calc", str(path)])
    assert (done.exit_code, cause in done.stderr) == (2, True), done.stderr[:500] or done


def workbook_with(name, change):
    original, content = zipfile.ZipFile(io.BytesIO(as_xlsx([["a"]]))), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for each in original.namelist():
            archive.writestr(
                each, change(original.read(each)) if name in each else original.read(each)
            )
    return content.getvalue()


def sheet_with(filling, doctype=b""):
    return workbook_with(
        "sheet1", lambda xml: doctype + xml.replace(b"<sheetData>", b"<sheetData>" + filling)
    )


def with_many_styles(xml):
    return xml.replace(b"</cellXfs>", b"<xf/>" * 7 * MB + b"</cellXfs>")


def swelling_entities():
    entities = b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(10))
    return sheet_with(b"&e10;", b'<!DOCTYPE x [<!ENTITY e0 "aaaaaaaaaa">%s]>' % entities)


def report_with(body, doctype=b""):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        xml = b'%s<w:document xmlns:w="w"><w:body>%s</w:body></w:document>' % (doctype, body)
        archive.writestr("word/document.xml", xml)
    return content.getvalue()


def png_claiming(width, height):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(bytes(MB)))


TABLE, PICTURE = "plans/{}/import-sources", "plans/{}/drawings"
UPLOADS = {
    "table file": (TABLE, lambda: b"1" * (10 * MB + 1), "larger than 10 MB"),
    "unpacked": (TABLE, swollen_zip, "Unpacked"),
    "rows": (TABLE, lambda: b"1\n" * 5 * MB, "A table may have"),
    "columns": (TABLE, lambda: b"1;" * 5 * MB, "A table may have"),
    "cell": (TABLE, lambda: b"1" * 100_000, "at most 2000 characters"),
    "far cell": (TABLE, far_xlsx, "A table may have"),
    "repeats": (TABLE, lambda: as_ods([[1]], 10**6, 16_000), "A table may have"),
    "empty cells": (TABLE, lambda: sheet_with(b"<row>" + b"<c/>" * 9 * MB + b"</row>"), "may have"),
    "nested tags": (TABLE, lambda: sheet_with(b"<a>" * 5 * MB + b"</a>" * 5 * MB), "may have"),
    "styles": (TABLE, lambda: workbook_with("styles", with_many_styles), "may have"),
    "sheets": (TABLE, lambda: write_workbook({str(n): [] for n in range(51)}), "at most 50 sheets"),
    "entities": (TABLE, swelling_entities, "cannot be read"),
    "Word cells": (TABLE, lambda: report_with(b"<w:tbl><w:tr>" + b"<w:tc/>" * 5 * MB), "may have"),
    "Word rows": (
        TABLE,
        lambda: report_with(b"<w:tbl>" + b"<w:tr/>" * 30_000 + b"</w:tbl>"),
        "may",
    ),
    "Word entities": (TABLE, lambda: report_with(b"", b"<!DOCTYPE w>"), "DOCTYPE"),
    "Ekolog entities": (TABLE, lambda: entities(10), "DOCTYPE"),
    "Ekolog records": (TABLE, lambda: b"<IST>" + b"<REC/>" * MB + b"</IST>", "may have"),
    "table sources": (
        TABLE,
        lambda: template(*(f"e-{n},9,1,1,,20,0301,1,1,{n},0" for n in range(5001))),
        "5000",
    ),
    "picture file": (PICTURE, lambda: bytes(10 * MB + 1), "larger than 10 MB"),
    "pixels": (PICTURE, lambda: png_claiming(30_000, 30_000), "40 million pixels"),
    "plan file": ("plans/{}/import", lambda: b" " * (32 * MB + 1), "larger than 32 MB"),
    "PDF": ("verify", lambda: bytes(40 * MB + 1), "larger than 40 MB"),
}


@pytest.mark.parametrize(("route", "make", "cause"), UPLOADS.values(), ids=UPLOADS)
def test_an_upload(cast, rustavi, route, make, cause):
    given = {"file": ContentFile(make(), "file"), "version": version_of(rustavi.content)}
    client = api(cast.operator)
    client.get("/api/v1/account/")
    with capped():
        answer = client.post(f"/api/v1/{route.format(rustavi.pk)}/", given, format="multipart")
    assert (answer.status_code, cause in answer.text) == (400, True), answer.text[:500]


def plan_with(**sections):
    return json.dumps({"version": "1", "content": sections}).encode()


RATE = {"release": 1, "code": "0301", "g_s": 1}
BODIES = {
    "size": (lambda: b" " * (40 * MB + 1), 413, "exceeded"),
    "nesting": (lambda: b'{"content":' * 90_000, 400, "nested too deeply"),
    "empty objects": (lambda: b"[" + b"{}," * 13 * MB + b"0]", 400, "too many values"),
    "sources": (lambda: plan_with(layout={"sources": [{}] * 400_000}), 400, "at most 20000"),
    "rates": (lambda: plan_with(releases={"rates": [RATE] * 10_001}), 400, "at most 10000"),
    "text": (lambda: plan_with(narrative={"process": "a" * 39 * MB}), 400, "at most 50000"),
}


@pytest.mark.parametrize(("make", "status", "cause"), BODIES.values(), ids=BODIES)
def test_a_json_body(cast, rustavi, make, status, cause):
    client, body = api(cast.operator), make()
    client.get("/api/v1/account/")
    with capped():
        answer = client.generic(
            "PUT", f"/api/v1/plans/{rustavi.pk}/content/", body, "application/json"
        )
    assert (answer.status_code, cause in answer.text) == (status, True), answer.text[:500]


@pytest.mark.parametrize(
    ("make", "length", "status"),
    [(bytes, 110 * MB + 1, 413), (lambda: b"a=&" * 13 * MB, None, 400)],
    ids=["request", "fields"],
)
def test_a_form_from_anybody(db, make, length, status):
    browser, body = pages(), make()
    browser.get("/accounts/login/")
    claimed = {"CONTENT_LENGTH": str(length or len(body))}
    with capped():
        answer = browser.post(
            "/accounts/login/", body, "application/x-www-form-urlencoded", **claimed
        )
    assert answer.status_code == status
