import json
from datetime import date
from typing import Annotated

import pytest
from pydantic import Field

from calculations.messages import InputError
from calculations.records import Record
from calculations.stored import as_written, read_stored


class Stack(Record):
    height_m: Annotated[float, Field(le=100)]  # stricter than when the record was written
    built: date | None = None


class Works(Record):
    format: str
    stacks: tuple[Stack, ...]
    by_name: dict[str, Stack | None] = Field(default_factory=dict)
    added_later: int = 7


TALL = {"height_m": 300, "built": "2020-02-29"}
READERS = {"works/2": as_written, "works/1": lambda data: data | {"stacks": data["chimneys"]}}


def test_a_record_that_todays_rules_would_refuse_still_opens_whole():
    stored = {"format": "works/2", "stacks": [{"height_m": 5}, TALL], "by_name": {"a": TALL}}
    works = read_stored(Works, json.dumps(stored), READERS)
    assert [each.height_m for each in works.stacks] == [5, 300]
    assert (works.by_name["a"].built, works.added_later) == (date(2020, 2, 29), 7)


def test_each_format_has_its_reader_and_a_later_one_is_refused():
    assert (
        read_stored(Works, {"format": "works/1", "chimneys": [TALL]}, READERS).stacks[0].height_m
        == 300
    )
    with pytest.raises(InputError, match="works/3, which comes from a newer release"):
        read_stored(Works, {"format": "works/3"}, READERS)
