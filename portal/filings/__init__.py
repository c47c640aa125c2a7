"""The one machine for whatever is signed and decided: plans, stack tests and credentials."""
