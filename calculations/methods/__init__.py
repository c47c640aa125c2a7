"""Calculation methods: one typed function each, from which form, command and working derive."""

from calculations.methods.definition import Method, Outcome, RateStage, method
from calculations.methods.registry import (
    all_methods,
    get_method,
    release_methods,
    run_method,
    run_release,
)
from calculations.methods.working import Step, Working

__all__ = [
    "Method",
    "Outcome",
    "RateStage",
    "Step",
    "Working",
    "all_methods",
    "get_method",
    "method",
    "release_methods",
    "run_method",
    "run_release",
]
