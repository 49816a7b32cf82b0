"""The errors for rules that no plan can meet."""

from collections.abc import Iterable

from deterioration.errors import Fault


class InfeasibleError(Exception):
    """No plan meets the rules. Each fault names a rule, a year and a shortfall."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class UnprovenError(InfeasibleError):
    """No plan was found, though there may be one."""
