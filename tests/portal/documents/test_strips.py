"""Long tables that are drawn straight into the PDF, held against WeasyPrint's own layout."""

import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.documents.lettering import REGULAR, Face
from portal.documents.plan import strips
from portal.documents.plan.outline import Part
from portal.documents.plan.tables import Block, Share, Table, amount, key, text
from portal.documents.typesetting import typeset
from tests.portal.documents.pdfs import page_texts, pdfa_faults

pytestmark = pytest.mark.django_db

_WORD = re.compile(r'xMin="([\d.]+)" yMin="[\d.]+" xMax="[\d.]+" yMax="([\d.]+)">(.*?)</word>')


def table_of(names):
    columns = [
        key(2, "Source", "Number", shared=True),
        text(4, "Source", "Name", shared=True),
        text(6, "Substance"),
        amount(3, "Emitted at the highest load of the year", "g/s"),
        amount(3, "Emitted at the highest load of the year", "Share"),
    ]
    blocks = [
        Block(
            [
                (f"e-{n}", name, f"აზოტის დიოქსიდი <{k}>", 1e-3 * 7**-k * n, Share(k / 3, 1))
                for k in range(1, 5)
            ],
            heading=f"Workshop {n}",
            total=("", "", "Total", n, None),
        )
        for n, name in enumerate(names, start=1)
    ]
    return Table(columns, blocks, numbered=True)


def printed(table):
    class Annex:
        landscape, lead, notes, workings = False, (), (), ()

    Annex.table = table
    part = Part("annex-5", "Sources", annex=Annex())
    context = {"parts": [part], "is_preview": True}
    return typeset("documents/plan/plan.html", context, strips=strips.Strips())


def words_by_page(content):
    found = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=content, capture_output=True)
    return [
        sorted((word, round(float(y) / 500), float(x), float(y)) for x, y, word in _WORD.findall(p))
        for p in found.stdout.decode().split("<page ")[2:]
    ]


@pytest.mark.once
def test_each_word_lies_where_weasyprint_would_put_it(monkeypatch, tmp_path):
    table = table_of(["Вентиляция", "A stack with a name that takes two lines", "One\nTwo"] * 6)
    drawn = printed(table)
    monkeypatch.setattr(strips, "_LONG_TABLE_ROWS", 1000)
    laid_out = printed(table)
    assert drawn != laid_out
    pages = list(zip(words_by_page(drawn), words_by_page(laid_out), strict=True))
    assert len(pages) > 1
    for ours, theirs in pages:
        assert [each[0] for each in ours] == [each[0] for each in theirs]
        for word, _half, x, y in ours:
            assert any(w == word and abs(x - u) < 1 and abs(y - v) < 2 for w, _, u, v in theirs)
    assert pdfa_faults(tmp_path, drawn) == []


def test_a_block_in_a_script_that_needs_shaping_is_left_to_weasyprint():
    table = table_of(["Stack"] * 5 + ["ארובה"] + ["Stack"] * 6)
    body = strips.Strips().parts_of(table, is_roomy=True, is_wide=False)["body"]
    assert [len(each.get("strips", ())) for each in body] == [5, 0, 6]
    everything = " ".join(page_texts(printed(table)))
    assert all(f"Workshop {n} " in everything for n in range(1, 13))


@given(st.text("aWი1- \n", max_size=80), st.integers(1000, 20_000))
def test_wrapping_loses_no_letter_and_overruns_no_line(words, room):
    face = Face(REGULAR)
    lines = face.wrapped(words, room)
    assert "".join("".join(lines).split()) == "".join(words.split())
    assert all(face.width(line) <= room for line in lines if len(line) > 1)
