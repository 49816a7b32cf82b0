"""The recorded releases, a folder each, and the command as its users start it."""

import gc
import io
import json
import os
import runpy
import shutil
import sys
import tomllib
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import entry_points
from pathlib import Path
from unittest.mock import patch

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Release:
    folder: Path

    @cached_property
    def cases(self):
        return tomllib.loads((self.folder / "cases.toml").read_text("utf-8"))

    @cached_property
    def program(self):
        return runpy.run_path(str(self.folder / "program.py"))

    def recorded(self, topic):
        return json.loads((self.folder / "recorded" / f"{topic}.json").read_text("utf-8"))

    def copy_files(self, scratch):
        """A copy of the stored files, so that no run can change them."""
        return shutil.copytree(self.folder / "files", scratch / "files")


RELEASES = [Release(path.parent) for path in sorted(HERE.glob("*/recorded"))]


def run(*arguments, terminal=io.StringIO):
    """The exit status and text of the installed `paveplan` script, called in this process."""
    (script,) = entry_points(group="console_scripts", name="paveplan")
    text, threshold, status = terminal(), gc.get_threshold(), 0
    # The script expects a process of its own, whose settings it may change and which it may end.
    with (
        patch.object(sys, "argv", ["paveplan", *map(str, arguments)]),
        patch.object(os, "_exit", sys.exit),
        patch.object(gc, "freeze"),
        patch.dict(os.environ, COLUMNS="100"),
        redirect_stdout(text),
        redirect_stderr(text),
    ):
        try:
            status = script.load()()
        except SystemExit as ending:
            status = ending.code
        finally:
            gc.set_threshold(*threshold)
    return status or 0, text.getvalue()


def run_to(out, line):
    status, text = run(*line.split(), "--out", out)
    assert status == 0, text
