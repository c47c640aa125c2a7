"""Spreadsheets in and out. Nothing here imports Django."""

from portal.tables.reading import read_table
from portal.tables.records import read_records, read_rows
from portal.tables.source_layout import SOURCE_COLUMNS, Layout, detect_layout, is_source_table
from portal.tables.source_rows import substance_code
from portal.tables.sources import SourceTable, read_source_table, read_sources, template_rows
from portal.tables.table import Table, cell_name, column_name
from portal.tables.writing import write_csv, write_workbook

__all__ = [
    "SOURCE_COLUMNS",
    "Layout",
    "SourceTable",
    "Table",
    "cell_name",
    "column_name",
    "detect_layout",
    "is_source_table",
    "read_records",
    "read_rows",
    "read_source_table",
    "read_sources",
    "read_table",
    "substance_code",
    "template_rows",
    "write_csv",
    "write_workbook",
]
