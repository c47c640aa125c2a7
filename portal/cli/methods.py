"""`tlve method`: run one calculation method, and show its working."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from calculations.messages import InputError, Problem, refusal
from calculations.messages import gettext_noop as _
from portal.cli.console import AsJson, print_json, read_file, refusing_bad_input
from portal.cli.tables import DecimalOption, Encoding

if TYPE_CHECKING:
    from pydantic.fields import FieldInfo

    from calculations.methods import Method

MAX_INPUT_BYTES = 10 * 2**20

app = typer.Typer()


@app.command("method")
def run_named_method(
    name: Annotated[str | None, typer.Argument(help="Leave out to list the methods.")] = None,
    pairs: Annotated[list[str] | None, typer.Argument(metavar="[KEY=VALUE]...")] = None,
    input_file: Annotated[
        Path | None,
        typer.Option("--input", help="A JSON object of inputs; KEY=VALUE overrides it."),
    ] = None,
    describe: Annotated[bool, typer.Option("--describe", help="List its inputs.")] = False,
    as_json: AsJson = False,
    encoding: Encoding = None,
    decimal: DecimalOption = None,
) -> None:
    """Work out an emission rate, a stack test's figure or an odour limit.

    An input that is a list of rows takes a spreadsheet: entries=records.xlsx.
    """
    from calculations.methods import all_methods, get_method
    from portal.cli import method_output

    if name is None:
        if as_json:
            print_json({"methods": [each.description() for each in all_methods().values()]})
        else:
            method_output.print_methods(all_methods().values())
        return
    with refusing_bad_input(name):
        method = get_method(name)
    if describe:
        if as_json:
            print_json(method.description())
        else:
            method_output.print_inputs(method)
        return
    with refusing_bad_input(input_file):
        inputs = _from_file(input_file) if input_file else {}
    with refusing_bad_input(name):
        outcome = method.run(inputs | _from_pairs(method, pairs or [], encoding, decimal))
    if as_json:
        print_json(outcome.model_dump(mode="json") | {"notes": list(map(str, outcome.notes))})
    else:
        method_output.print_outcome(method, outcome)


def _from_file(path: Path) -> dict[str, Any]:
    from calculations.records import load_json

    inputs = load_json(read_file(path, MAX_INPUT_BYTES))
    if not isinstance(inputs, dict):
        raise refusal("", _("The file must hold one JSON object of inputs."))
    return inputs


def _from_pairs(
    method: "Method", pairs: list[str], encoding: str | None, decimal: Any
) -> dict[str, Any]:
    inputs: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise refusal(pair, _("Write an input as key=value."))
        if key in inputs:
            raise refusal(key, _("This input is given twice."))
        field = method.inputs.model_fields.get(key)
        try:
            inputs[key] = _value(field, text, encoding, decimal) if field else text
        except InputError as error:
            raise InputError(
                Problem(f"{key} {problem.place}".strip(), problem.cause)
                for problem in error.problems
            ) from None
    return inputs


def _value(field: "FieldInfo", text: str, encoding: str | None, decimal: Any) -> object:
    from calculations.methods.inputs import is_numeric, row_type_of
    from portal.tables import read_records, read_table
    from portal.tables.numbers import Marks, parse_number

    if row_type := row_type_of(field):
        content = read_file(Path(text), MAX_INPUT_BYTES)
        table = read_table(content, encoding=encoding, decimal=decimal)
        for warning in table.warnings:
            typer.echo(f"{text}: warning: {warning.render()}", err=True)
        return read_records(table, row_type)
    if is_numeric(field):
        # On a command line a point is always a decimal one; only "1,234" is in doubt.
        return parse_number(text, Marks.stated(decimal) if decimal else Marks(frozenset(".")))
    return text
