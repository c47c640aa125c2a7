"""Annual reports of what was emitted (Art. 38 of the law on ambient air, and Decree 413)."""
