"""Runs a method as a caller would."""

import pytest

from calculations.messages import InputError
from calculations.methods import run_method


def results(name, **inputs):
    return run_method(name, inputs).results


def notes(name, **inputs):
    return " ".join(map(str, run_method(name, inputs).notes))


def refusal_of(name, **inputs):
    with pytest.raises(InputError) as caught:
        run_method(name, inputs)
    return str(caught.value)
