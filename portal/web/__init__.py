"""The parts that pages and API routes are built from. It imports no app."""
