"""What one search hands on to the next: its graphs and its prices."""

from optimizer.control import Control
from optimizer.graph.network import Network, network_for
from optimizer.model import Problem
from optimizer.solution import RowPrices
from scenarios.likeness import has_same_paths, has_same_pavements

# This took the fewest rounds of pricing, for budgets from a quarter to twice the earlier one.
_PRICE_POWER = 1.5
_MOST_SCARCITY = 4.0


def network_after(earlier: Network | None, problem: Problem, control: Control) -> Network:
    """The problem's network, with only those graphs built that `earlier` lacks."""
    if earlier is None or not has_same_pavements(problem, earlier.problem):
        return network_for(problem, control)
    if has_same_paths(problem.rules, earlier.problem.rules):
        return earlier.serving(problem)
    return network_for(problem, control, earlier)


def prices_after(prices: RowPrices, earlier: Problem, problem: Problem) -> RowPrices:
    """The earlier problem's dual prices, scaled down for more money and up for less."""
    theirs, own = earlier.budget.sum(), problem.budget.sum()
    scarcity = min(theirs / own, _MOST_SCARCITY) if own else 1.0
    return {row: price * scarcity**_PRICE_POWER for row, price in prices.items()}
