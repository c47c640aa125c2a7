"""Calculations on filed plans: their results, a reviewer's recalculation, and cumulative maps."""
