"""An agency's own way to plan: a decision tree, and the order in which its jobs are funded."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from deterioration.arrays import Bools, Ints

PRACTICE = "your practice"

Priority: TypeAlias = Literal[
    "worst first",
    "best first",
    "busiest first",
    "traffic over condition",
    "class",
    "tree order",
    "benefit/cost",
]


@dataclass(frozen=True, eq=False)
class Branch:
    """These sections, while in the `condition` range, get the first of `treatments` allowed.

    A `share` of each year's budget is offered to the branch's jobs before any others.
    """

    name: str
    sections: Bools
    condition: tuple[float, float]
    treatments: tuple[str, ...]
    share: float = 0.0


@dataclass(frozen=True, eq=False)
class Practice:
    """The first branch that fits a section decides. Each of `priority` breaks the last one's ties.

    `class_rank` is each section's class, counted from the highest.
    """

    branches: tuple[Branch, ...]
    priority: tuple[Priority, ...]
    class_rank: Ints
