"""Pricing with set-up costs, under which whole streets separate and single sections do not."""
