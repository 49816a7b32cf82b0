"""`paveplan init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from deterioration.errors import refuse
from paveplan.cli.options import Out, StudyFlags
from paveplan.write.console import say

STUDY_FILE = "study.toml"


def init(
    flags: StudyFlags,
    inventory: Annotated[
        Path | None, Argument(metavar="[INVENTORY]", help="The table or GIS layer of sections.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace a study that is there.")] = False,
    out: Out = Path(),
) -> None:
    """Write a commented study with every default, to edit."""
    from paveplan.analyses.init.run import starter_study
    from paveplan.write.staging import check_folder, staged

    path = out / STUDY_FILE
    check_folder(out, [STUDY_FILE])
    if path.exists() and not force:
        raise refuse(
            str(path),
            "a study is already there",
            "Add --force to replace it, or name another --out",
        )
    text = starter_study(inventory, out, **flags.overrides())
    with staged(out) as stage:
        (stage / STUDY_FILE).write_text(text, encoding="utf-8")
    quoted = f'"{path}"' if " " in str(path) else path
    say(f"Wrote {path}. Confirm its budget, inventory columns and prices, then run:")
    say(f"  paveplan check {quoted}\n  paveplan plan {quoted}")
