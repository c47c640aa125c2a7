"""Odour, after Japan's Offensive Odor Control Law. Advisory: it is not Georgian law."""
