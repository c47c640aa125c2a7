"""Dispersion of emissions in the air, by Arts. 5-10 of the regulations. See docs/method.md."""
