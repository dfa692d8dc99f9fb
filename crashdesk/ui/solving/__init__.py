"""Solving in the background. Only ``worker`` and ``session`` import Qt."""
