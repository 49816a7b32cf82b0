"""Repeated surveys of condition, and the work done between them."""
