"""The error that every package raises for bad input."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, what it is, and how to put it right."""

    place: str
    problem: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}. {self.remedy}."


class FaultsError(Exception):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InputError(FaultsError, ValueError):
    """Input that cannot be used, with every fault that was found in it."""


def refuse(place: str, problem: str, remedy: str) -> InputError:
    """The error for a single fault."""
    return InputError([Fault(place, problem, remedy)])
