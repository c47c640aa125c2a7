"""The law's mathematics: plain functions and frozen data, with no Django."""
