"""The network solver: pricing, the master problem, rounding and feasibility."""
