"""Periodic solvent reports (procedure 2.111.3(b)): their schedule, and their filing."""
