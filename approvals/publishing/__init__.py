"""A submission's signed documents: serving, letters, counterparts and verification."""
