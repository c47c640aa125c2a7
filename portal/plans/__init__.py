"""Facilities and their working copies of a plan."""
