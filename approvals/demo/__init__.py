"""Fictional data for trying the portal."""
