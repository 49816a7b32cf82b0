"""An agency's rules, from the study's keys to the optimizer's `Rules`."""

from paveplan.read.study.rules.build import check_rules, with_rules
from paveplan.read.study.rules.funds import with_budget_of_funds
from paveplan.read.study.rules.horizon import Horizon
from paveplan.read.study.rules.scope import Scope

__all__ = ["Horizon", "Scope", "check_rules", "with_budget_of_funds", "with_rules"]
