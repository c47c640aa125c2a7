"""Dispersion calculations on workers, and their results."""
