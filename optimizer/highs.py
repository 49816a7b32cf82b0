"""Running HiGHS within a search's cores."""

from typing import Any

import highspy


def run_highs(highs: Any) -> None:
    """Solve in this thread alone: the search has the cores, and no thread is left running."""
    highs.setOptionValue("threads", 1)
    # Each thread has a scheduler, and HiGHS refuses one that was made for other threads.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
