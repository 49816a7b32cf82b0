"""Maintenance graphs: every allowed sequence of jobs, as a path."""
