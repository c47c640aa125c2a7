"""The regulators' side of the portal."""
