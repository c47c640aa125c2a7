"""docs/method.md against the regulation's formula numbers and the code."""

import re
from pathlib import Path
from pkgutil import resolve_name

MANUAL = (Path(__file__).parents[3] / "docs/method.md").read_text(encoding="utf-8")
ROWS = [line.split("|")[1:-1] for line in MANUAL.splitlines() if re.match(r"\| \d", line)]
LAST_FORMULA_BY_ARTICLE = {5: 5, 6: 61, 7: 27, 8: 8, 9: 5}


def test_every_formula_of_arts_5_to_9_has_one_row():
    listed = [number.strip() for numbers, *_ in ROWS for number in numbers.split(",")]
    assert sorted(listed) == sorted(
        f"{article}.{number}"
        for article, last in LAST_FORMULA_BY_ARTICLE.items()
        for number in range(1, last + 1)
    )


def test_each_row_names_code_that_exists_or_says_why_there_is_none():
    for numbers, _meaning, code in ROWS:
        names = re.findall(r"`(\w+\.[\w.]+)`", code)
        assert names or code.startswith(" None: "), numbers
        for name in names:
            assert resolve_name(f"calculations.dispersion.{name}"), name
