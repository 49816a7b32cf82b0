"""Faults, wording and units, which every layer shares."""
