"""Reference data: substances, summation groups, municipalities and backgrounds."""
