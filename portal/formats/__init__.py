"""Dates as Georgia writes them, in both languages."""
