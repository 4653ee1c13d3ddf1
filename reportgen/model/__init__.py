"""Frozen inputs and results that the other layers pass to each other."""
