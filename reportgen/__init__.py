"""Reliability and risk reports on redundancy."""
