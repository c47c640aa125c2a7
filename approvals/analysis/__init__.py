"""Calculations on filed plans: their results, recalculation and the cumulative map."""
