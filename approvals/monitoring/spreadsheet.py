"""The table of readings, with headers in English or Georgian."""

from calculations.emissions.stack_tests.measurement import GasReading
from portal.tables import Table, write_workbook
from portal.tables.stack_readings import read_stack_readings
from portal.web.record_fields import label_of
from portal.web.table_upload import Rows, georgian_headers


def empty_workbook() -> bytes:
    """Two substances show how their columns are named."""
    gas = map(label_of, GasReading.model_fields.values())
    return write_workbook({"readings": [[*gas, "0301 NO2, mg/m³", "0337 CO, mg/m³"]]})


def readings_in(table: Table) -> Rows:
    return read_stack_readings(table, georgian_headers(GasReading))._asdict()
