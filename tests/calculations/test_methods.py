import json
import re
from typing import Literal, get_args, get_origin

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from calculations.messages import InputError
from calculations.methods import Outcome, all_methods, release_methods, run_method, run_release
from calculations.methods.inputs import choices_of, is_numeric, row_type_of
from portal.cli import app
from tests.calculations.working import refusal_of

SULPHUR = {"fuel_g_s": 100, "fuel_t_year": 2000, "sulphur_pct": 2}
PAIRS = ["fuel_g_s=100", "fuel_t_year=2 000", "sulphur_pct=2", "bound_fraction=0,1"]


def fields_of(record_type):
    for field in record_type.model_fields.values():
        yield field
        if row_type := row_type_of(field):
            yield from fields_of(row_type)


def bounds_of(field):
    return [
        getattr(limit, name)
        for limit in field.metadata
        for name in ("ge", "gt", "le", "lt")
        if hasattr(limit, name)
    ]


@pytest.mark.parametrize("method", all_methods().values(), ids=all_methods())
def test_every_input_is_described_well_enough_for_a_form(method):
    for field in fields_of(method.inputs):
        assert field.title
        assert bool(bounds_of(field)) == is_numeric(field)
        for kind in (field.annotation, *get_args(field.annotation)):
            if get_origin(kind) is Literal:
                assert list(choices_of(field)) == list(get_args(kind))
    assert all(field.title for field in fields_of(method.results))


def inputs_for(record_type):
    def values(field):
        if row_type := row_type_of(field):
            return st.lists(inputs_for(row_type), min_size=1, max_size=3)
        if is_numeric(field):
            return st.sampled_from([*bounds_of(field), 5e-324, 1]) | st.floats(
                min(bounds_of(field)), max(*bounds_of(field), 1)
            )
        return st.sampled_from(list(choices_of(field)) or ["1"])

    fields = record_type.model_fields
    required = {name: values(field) for name, field in fields.items() if field.is_required()}
    optional = {name: values(field) for name, field in fields.items() if name not in required}
    return st.fixed_dictionaries(required, optional=optional)


# Where inputs must agree with each other, random ones are nearly all refused. These are accepted.
DAY_OF_SOLVENT = {"day": "2026-03-02", "volume": 10, "density": 1, "voc_fraction": 0.5}
ACCEPTED = {
    "fugitive-plane": {
        "length_m": 50,
        "hours_year": 1000,
        "readings": [{"layer": 1, "upwind_mg_m3": 0.1, "downwind_mg_m3": 0.6, "wind_ms": 2}] * 3,
    },
    "odour-boundary-substance": {"substance": "ammonia", "boundary_ppm": 1, "measured_ppm": 2},
    "odour-panel": {"panel": [{"last_right": 100, "first_wrong": 300}] * 6},
    "odour-flow-limit": {
        "height_m": 20,
        "flow_m3_s": 5,
        "speed_ms": 10,
        "temperature_k": 350,
        "boundary_ppm": 1,
    },
    "odour-water-limit": {
        "substance": "hydrogen-sulphide",
        "outflow_m3_s": 1,
        "boundary_ppm": 0.02,
    },
    "solvent-balance": {"basis": "less_water", "entries": [DAY_OF_SOLVENT]},
    "solvent-records": {
        "entries": [DAY_OF_SOLVENT],
        "hours_day": 8,
        "days_year": 250,
        "substance_fraction": 0.5,
        "capture_fraction": 0.9,
        "route": "stack",
    },
}


@st.composite
def hard_inputs(draw, method):
    """Random throughout, or an accepted set with one input made random."""
    inputs = draw(inputs_for(method.inputs))
    if method.name in ACCEPTED and draw(st.booleans()):
        name = draw(st.sampled_from(sorted(inputs)))
        return ACCEPTED[method.name] | {name: inputs[name]}
    return inputs


def outcome_or_problems(method, inputs):
    try:
        return method.run(inputs), ()
    except InputError as error:
        return None, error.problems


@pytest.mark.parametrize("method", all_methods().values(), ids=all_methods())
def test_the_ends_of_the_ranges_give_a_storable_outcome_or_name_their_fault(method):
    outcomes = []

    @settings(derandomize=True, max_examples=60, deadline=None)
    @given(hard_inputs(method))
    def run(inputs):
        outcome, problems = outcome_or_problems(method, inputs)
        for problem in problems:
            assert re.split(r"[.\[]", problem.place)[0] in {"", *method.inputs.model_fields}
            assert "{" not in problem.render()
        if outcome:
            outcomes.append(outcome)
            assert Outcome.model_validate_json(outcome.model_dump_json()) == outcome
            assert all(value >= 0 for value in outcome.results.values() if isinstance(value, float))
            assert all("{" not in str(note) for note in outcome.notes)

    if method.name in ACCEPTED:
        run = example(ACCEPTED[method.name])(run)
    run()
    assert outcomes, "Every input was refused. Add a set that is not to ACCEPTED."


@pytest.mark.parametrize("method", all_methods().values(), ids=all_methods())
def test_a_figure_beyond_its_range_is_refused_by_name(method):
    for name, field in method.inputs.model_fields.items():
        if bounds := bounds_of(field):
            for beyond in (min(bounds) - 1, 2 * max(bounds) + 1):
                with pytest.raises(InputError) as refused:
                    method.run({name: beyond})
                causes = [str(each.cause) for each in refused.value.problems if each.place == name]
                assert causes not in ([], ["This is required."]), (name, beyond)


def test_a_plan_cannot_trap_twice():
    assert run_release("fuel-sulphur", SULPHUR).results["g_s"] == 4
    with pytest.raises(InputError, match="trapped_fraction"):
        run_release("fuel-sulphur", SULPHUR | {"trapped_fraction": 0.5})
    with pytest.raises(InputError, match="before trapping"):
        run_release("measured-after-trapping", {})
    for method in release_methods().values():
        assert {"g_s", "t_year"} <= set(method.results.model_fields)
        assert not {"trapped_fraction", "efficiency_pct"} & set(method.release_inputs.model_fields)


def test_the_working_shows_what_was_put_in():
    step = run_method("fuel-sulphur", SULPHUR).working[0]
    assert (step.values_text, step.result, step.unit, step.clause) == (
        "Q = 100; S = 2; η′ = 0; η″ = 0",
        4,
        "g/s",
        "4",
    )


def test_true_is_not_a_number():
    assert "sulphur_pct: Must be a number" in refusal_of(
        "fuel-sulphur", **SULPHUR | {"sulphur_pct": True}
    )


def tlve(*arguments):
    return CliRunner().invoke(app, ["method", *map(str, arguments)])


def test_the_command_prints_the_contracts_json():
    printed = json.loads(tlve("fuel-sulphur", *PAIRS, "--json").stdout)
    assert {"method", "inputs", "results", "working"} <= set(printed)
    assert printed["results"] == pytest.approx({"g_s": 3.6, "t_year": 72})


def test_the_command_lists_describes_and_shows_the_working():
    for name in ("fuel-sulphur", "duct-flow", "odour-flow-limit", "odour-low-outlet"):
        assert name in tlve().stdout
        assert name in [each["name"] for each in json.loads(tlve("--json").stdout)["methods"]]
    assert "bound_fraction" in tlve("fuel-sulphur", "--describe").stdout
    assert "0.02·Q·S" in tlve("fuel-sulphur", *PAIRS).stdout


def test_the_command_takes_rows_from_json_or_a_spreadsheet(tmp_path):
    inputs, table = tmp_path / "inputs.json", tmp_path / "records.csv"
    entry = {"volume": 10, "density": 1, "voc_fraction": 0.5}
    inputs.write_text(json.dumps({"basis": "less_water", "entries": [entry]}))
    table.write_text("day;volume;density;voc_fraction\n02.03.2026;10;1,2;25%\n")
    for extra, emission in (([], 0.5), ([f"entries={table}"], 0.3)):
        printed = json.loads(tlve("solvent-balance", "--input", inputs, *extra, "--json").stdout)
        assert printed["results"]["emission"] == pytest.approx(emission)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["fuel-sulfur"], "nearest name is fuel-sulphur"),
        (["fuel-sulphur", *PAIRS[1:]], "fuel_g_s: This is required"),
        (["fuel-sulphur", *PAIRS, "colour=red"], "colour: This key is unknown"),
        (["fuel-sulphur", *PAIRS, "fuel_g_s=1"], "given twice"),
        (["fuel-sulphur", "fuel_g_s=nan"], "fuel_g_s: Must be a number"),
        (["fuel-sulphur", "fuel_g_s=1,234"], "could be a decimal mark"),
        (["fuel-sulphur", "100"], "key=value"),
        (["fuel-sulphur", "--input", "absent.json"], "Cannot read"),
    ],
)
def test_the_command_refuses_bad_input(arguments, expected):
    result = tlve(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert expected in result.stderr
