"""The states of the chain, and how a state shows as a rating."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from deterioration.arrays import Bools, Floats
from deterioration.scale import Scale
from deterioration.surveys.pairs import (
    Pairs,
    are_multiples,
    point_size,
    rating_classes,
    rating_step,
)

_STATES = 21
_COARSE_STEP_POINTS = (4, 26)
# A mistyped rating must not be impossible, or it alone would decide the noise.
_BLUNDER_CHANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Grid:
    """`states` are on the scale, best first. They are the ratings' own steps if `is_coarse`.

    Noise is measured in PCI points, so that on IRI it grows with the roughness.
    """

    scale: Scale
    states: Floats
    is_coarse: bool

    @property
    def edges(self) -> Floats:
        """Halfway between each state and the next."""
        return (self.states[1:] + self.states[:-1]) / 2

    def at(self, ratings: Floats, by_state: Floats) -> Floats:
        """Values by state, joined by straight lines."""
        sign = -self.scale.direction
        return np.asarray(np.interp(sign * ratings, sign * self.states, by_state))

    def rating_chances(self, noise_points: float) -> Floats:
        """Row i: the state that state i is rated as, with normal noise that stops at the ends."""
        distance = self.scale.to_pci(self.states)[:, None] - self.scale.to_pci(self.edges)
        chances = np.diff(ndtr(distance / noise_points), prepend=0.0, append=1.0)
        return np.asarray((1 - _BLUNDER_CHANCE) * chances + _BLUNDER_CHANCE / len(self.states))


def grid_for(pairs: Pairs, scale: Scale) -> Grid:
    """The ratings' own steps if they are coarse, and otherwise the default families' states."""
    step = rating_step(pairs, scale)
    values, counts = np.unique(pairs.before, return_counts=True)
    best, worst = scale.from_pci([100, 0])
    least, most = _COARSE_STEP_POINTS
    is_coarse = (
        least <= step / point_size(scale) <= most
        and are_multiples(np.array([worst - best]), step)
        and are_multiples(values - best, step, counts)
    )
    classes = rating_classes(pairs, scale)
    if is_coarse:
        states = np.linspace(best, worst, round(abs(worst - best) / step) + 1)
        if classes is not None:
            states = states[~_are_skipped(states, classes)]
    elif classes is not None:
        states, is_coarse = _to_the_ends(classes, scale), True
    else:
        states = scale.from_pci(np.linspace(100, 0, _STATES))
    return Grid(scale, np.round(states, 6).astype(float), is_coarse)


def _are_skipped(states: Floats, classes: Floats) -> Bools:
    """Which steps lie between the classes of rating and are not used, as 90 between 95 and 85."""
    is_class = np.isclose(states[:, None], classes).any(axis=1)
    return np.asarray(~is_class & (classes.min() < states) & (states < classes.max()))


def _to_the_ends(classes: Floats, scale: Scale) -> Floats:
    """The states extended by the usual step toward the ends of the scale."""
    pcis = scale.to_pci(classes)
    reach = np.median(-np.diff(pcis)) * np.arange(1, 100)
    better, worse = pcis[0] + reach[::-1], pcis[-1] - reach
    return np.concatenate(
        [scale.from_pci(better[better <= 100]), classes, scale.from_pci(worse[worse >= 0])]
    )
