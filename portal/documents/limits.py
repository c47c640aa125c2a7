"""Kept apart, so that a form can know the limit without loading the PDF libraries."""

MAX_PDF_BYTES = 40 * 2**20
