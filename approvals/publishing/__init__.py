"""Signed plans and letters: their downloads, their counterparts and their verification."""
