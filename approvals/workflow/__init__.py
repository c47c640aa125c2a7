"""Submissions and what Article 4 lets people do with them."""
