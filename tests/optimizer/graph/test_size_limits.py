"""Past each limit, the command refuses and names the setting, under a cap on memory."""

import shutil
import subprocess
import sys

import pytest

resource = pytest.importorskip("resource", reason="only Unix can cap a process's memory")

CAP_BYTES = 2**30
HANG_S = 120
EAGER = "".join(
    f"[treatments.seal{n}]\ncost = 1\ncondition = [0, 100]\ngain = {n + 1}\nwait_years = 0\n"
    for n in range(4)
)
MANY = "".join(f"[treatments.t{n}]\ncost = 1\ncondition = [0, 9]\ngain = 1\n" for n in range(130))
STATES = f"[families.fine]\nyearly_loss = 2\nstates = {[n / 3 for n in range(300, -1, -1)]}\n"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
@pytest.mark.parametrize(
    ("command", "keys", "tables", "named"),
    [
        (["plan"], "years = 100000", "", "years"),
        (["plan"], "years = 60\nmax_repairs = 9", EAGER, "Lower max_repairs"),
        (["plan"], "", MANY, "List 1 to 127"),
        (["plan"], "", STATES, "at most 201"),
        (["compare", "--budgets", ";".join(f"{n}k" for n in range(1, 99))], "", "", "50"),
    ],
    ids=["years", "graph", "treatments", "states", "scenarios"],
)
def test_refusal(tmp_path, cases, command, keys, tables, named):
    shutil.copyfile(cases / "hamlet" / "sections.csv", tmp_path / "roads.csv")
    study = f'budget = "1M"\n{keys}\n[inventory]\nfile = "roads.csv"\n{tables}'
    (tmp_path / "study.toml").write_text(study)
    done = subprocess.run(
        [sys.executable, "-m", "paveplan", *command, "study.toml", "--jobs", "1"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=HANG_S,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES)),
    )
    assert (done.returncode, named in done.stderr) == (2, True), done.stderr
