"""The study file of `paveplan init`."""

from pathlib import Path

from deterioration.errors import refuse
from paveplan.write.fixed_files import write_files
from paveplan.write.staging import check_folder

STUDY_FILE = "study.toml"


def check_destination(folder: Path, *, force: bool) -> None:
    check_folder(folder, [STUDY_FILE])
    if (folder / STUDY_FILE).exists() and not force:
        remedy = "Add --force to replace it, or name another --out"
        raise refuse(str(folder / STUDY_FILE), "a study is already there", remedy)


def write_study(text: str, folder: Path, inventory: Path | None) -> Path:
    return write_files({STUDY_FILE: text}, folder, [inventory] if inventory else [])[STUDY_FILE]
