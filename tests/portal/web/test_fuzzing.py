"""Seeded damage to good files. A reader gives a valid result or a named refusal, and no crash.

`FUZZ_ROUNDS=100` multiplies the rounds.
"""

import io
import json
import os
import random
import re
import zipfile
from collections import Counter

import pytest

from approvals.demo import batumi
from calculations.dispersion.site import Source, read_site
from calculations.messages import InputError
from calculations.records import load_json, parse
from portal.plans.content import PlanContent
from tests.calculations.dispersion.sites import BOILER_HOUSE
from tests.portal.tables.samples import annex_5, as_ods, as_text, as_xlsx, imported

TOKEN = re.compile(rb'[\w.\x80-\xff-]+|"|\s+|.', re.DOTALL)
ODD_VALUES = (
    *(b"", b"0", b"-0", b"-1", b"1e308", b"1e999", b"1e-320", b"NaN", b"null", b"true", b"9" * 400),
    *(b"[]", b"{}", b'"', b"\\ud800", b"\\u0000", b"\x00", b"\xff", b"\r\n", b"=1/0", b"#REF!"),
    *(b"1,5", b"1.2.3", b"50%", b"0x0", b"1x1e999", "٣".encode(), "²".encode(), b"A0", b"XFD9"),
)


def damaged(content, chance):
    """Whole words are swapped, so that most damage gets past the syntax to the checks."""
    tokens = TOKEN.findall(content)
    words = [place for place, token in enumerate(tokens) if token[:1].isalnum()]
    numbers = [place for place in words if tokens[place][:1].isdigit()]
    for _ in range(chance.randint(1, 3)):
        place = chance.choice(chance.choice([numbers, numbers, words, range(len(tokens))]))
        tokens[place] = chance.choice([chance.choice(ODD_VALUES), tokens[chance.choice(numbers)]])
    return b"".join(tokens)


def damaged_inside(content, chance):
    """A sound archive around damaged XML: a damaged archive would stop at its checksum."""
    original, packed = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in original.namelist():
            part = original.read(name)
            holds_cells = name.endswith(("sheet1.xml", "content.xml"))
            archive.writestr(name, damaged(part, chance) if holds_cells else part)
    return packed.getvalue()


def read_as_site(content):
    return read_site(content).model_dump(mode="json")


def read_as_plan(content):
    return parse(PlanContent, load_json(content)).model_dump(mode="json")


def read_as_table(content):
    sources = imported(content).sources
    for source in sources:
        Source.model_validate(source)
    return sources


FILES = {
    "site": (BOILER_HOUSE.read_bytes, damaged, read_as_site, 1500),
    "plan": (lambda: json.dumps(batumi.PLAN, default=str).encode(), damaged, read_as_plan, 300),
    "csv": (lambda: as_text(annex_5("ka")), damaged, read_as_table, 200),
    "xlsx": (lambda: as_xlsx(annex_5("en")), damaged_inside, read_as_table, 100),
    "ods": (lambda: as_ods(annex_5("ru")), damaged_inside, read_as_table, 12),
}


@pytest.mark.parametrize(("make", "damage", "read", "rounds"), FILES.values(), ids=FILES)
def test_a_damaged_file_is_read_or_refused(make, damage, read, rounds):
    original, outcomes = make(), Counter()
    for seed in range(rounds * int(os.environ.get("FUZZ_ROUNDS", 1))):
        try:
            result = read(damage(original, random.Random(seed)))
            json.dumps(result, allow_nan=False, ensure_ascii=False).encode()
            outcomes["read"] += 1
        except InputError as error:
            outcomes["refused" if str(error).encode() else "refused in silence"] += 1
        except Exception as error:
            error.add_note(f"The seed is {seed}.")
            raise
    assert set(outcomes) == {"read", "refused"}
