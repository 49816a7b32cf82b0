import shutil

import pytest

from tests.command_line import outcome_of


@pytest.fixture
def here(tmp_path, monkeypatch, cases):
    """A working folder that holds the hamlet in hamlet/, and a bare inventory, roads.csv."""
    shutil.copytree(cases / "hamlet", tmp_path / "hamlet", copy_function=shutil.copyfile)
    rows = [f"R{n},Elm St,{35 + 6 * n},{400 + 50 * n},30" for n in range(10)]
    (tmp_path / "roads.csv").write_text("\n".join(["id,street,PCI,length_ft,width_ft", *rows]))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(here):
    return outcome_of
