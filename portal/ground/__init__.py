"""Real ground: buildings, roads, water, borders and heights, from files that a ministry loads."""
