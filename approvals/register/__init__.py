"""The public register of plans."""
