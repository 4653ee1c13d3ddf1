"""Versions that stored files record."""

VERSION = "1.0.0"
RESULT_FORMAT = 1
