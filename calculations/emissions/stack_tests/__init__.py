"""Stack tests, after Bulgaria's instruction on measurement and test protocols."""
