"""Emission rates and stack tests. None of these methods is Georgian law."""
