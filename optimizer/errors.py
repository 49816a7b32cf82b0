"""The errors for rules that no plan can meet."""

from deterioration.errors import FaultsError


class InfeasibleError(FaultsError):
    """No plan meets the rules. Each fault names a rule, a year and a shortfall."""


class UnprovenError(InfeasibleError):
    """No plan was found, though there may be one."""
