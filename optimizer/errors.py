"""The errors for rules that no plan can meet."""

from typing import Any

from deterioration.errors import FaultsError


class InfeasibleError(FaultsError):
    """No plan meets the rules. Each fault names a rule, a year and a shortfall.

    `proven` is False if a plan may exist and none was found. From `plan`, `nearest` is the Result
    that came closest, with its breaches, and `loosening` lists the changes that would allow it.
    `draft` is the search's own closest schedule, if it got as far as whole jobs.
    """

    proven = True
    nearest: Any = None
    loosening: tuple[str, ...] = ()
    draft: Any = None


class UnprovenError(InfeasibleError):
    """No plan was found, though there may be one."""

    proven = False
