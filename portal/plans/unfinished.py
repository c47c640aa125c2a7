"""Typed rows that lack a cell. They wait beside the plan, so that the rest of a page is saved."""

from typing import TypedDict


class UnfinishedRow(TypedDict):
    row: int  # its place in the typed table
    cells: dict[str, str]  # as typed, by column
    table: str  # this title and those of the empty columns are in English, to be translated
    empty: dict[str, str]


Unfinished = dict[str, list[UnfinishedRow]]  # by the table's place, such as `layout.sources`
