"""Plumbing that every layer may use. It has no tables and no pages."""
