"""The regulators' overview."""
