"""The plan document of Art. 11, from a snapshot and its result alone."""
