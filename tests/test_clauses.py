"""The manual's table of clauses leaves none out, and names only pages and tests that exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
TEXT = (ROOT / "docs/clauses.md").read_text()
ROWS = re.findall(r"^\| ([A-Z]{2}) \| (.+) \| .+ \| (.+) \| (.+) \|$", TEXT, re.MULTILINE)


def numbered(prefix, last):
    return {f"{prefix}{number}" for number in range(1, last + 1)}


# Counted in the documents themselves.
CLAUSES = {
    "GE": {"1", "2", "3", "7", "9", "10", "12"}.union(
        *map(numbered, ("4.", "5.", "6.", "8.", "11.", "Annex "), (13, 8, 11, 3, 8, 10))
    ),
    "UA": numbered("", 19) | {"Table 1"},
    "US": {"1", "2", "3(a)", "3(b)", "3(c)–(e)", "4(b)", *(f"5({each})" for each in "bcde")},
    "BG": {"I.1", "I.2", "I.4", "I.5", "Appendix"}.union(
        *map(numbered, ("I.3.", "II.", "III."), (12, 11, 5))
    ),
    "JP": numbered("", 27) | numbered("Table ", 3) | {"6-2", "Supplement"},
}


def expanded(cell):
    for part in cell.split(", "):
        if span := re.fullmatch(r"(.*?)(\d+)–(?:[\d.]*\.)?(\d+)", part):
            yield from (f"{span[1]}{n}" for n in range(int(span[2]), int(span[3]) + 1))
        else:
            yield part


@pytest.mark.parametrize("source", CLAUSES)
def test_every_clause_has_a_row(source):
    listed = {each for key, cell, *_ in ROWS if key == source for each in expanded(cell)}
    assert CLAUSES[source] - listed == set()


def test_every_page_and_test_in_the_table_exists():
    code = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    assert (
        set(re.findall(r"`(test_\w+)`", TEXT)) - set(re.findall(r"def (test_\w+)", code)) == set()
    )
    for page, anchor in re.findall(r"\]\(([\w.]+)#?([\w-]*)\)", TEXT):
        headings = re.findall(r"^#+ (.+)", (ROOT / "docs" / page).read_text(), re.MULTILINE)
        assert anchor in ("", *(re.sub(r"\W+", "-", each.lower()) for each in headings))
