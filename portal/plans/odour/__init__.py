"""An odour assessment as a snapshot holds it. `portal.odour` makes the assessment."""
