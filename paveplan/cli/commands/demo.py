"""`paveplan demo`."""

from paveplan.cli.commands.plan import plan
from paveplan.cli.options import DEFAULT_OUT, Out, SearchFlags, StudyFlags
from paveplan.planning.demo import DEMO_STUDY


def demo(flags: StudyFlags, search: SearchFlags, out: Out = DEFAULT_OUT) -> None:
    """Plan a bundled, generated town."""
    plan(DEMO_STUDY, flags, search, out)
