"""Rendered and signed PDFs."""
