"""Odour in the portal: the boundary standards, and the advisory assessment of a plan."""
