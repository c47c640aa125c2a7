"""Stack tests, compared with the limits in force."""
