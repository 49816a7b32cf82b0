"""Edited text must hold exactly the new values, as tomllib reads it, and all of its comments."""

import re
import tomllib

import pytest

from paveplan.write.toml_edit import edited

LAYOUTS = {
    "tables": "n = 1 # one\n[a.x] # two\nv = [1, 2]\n# three\n[a.y]\nv = 1\n[[s.f]] # four\nk = 1",
    "dotted": "n = 1 # one\na.x.v = [1, 2] # two\na.y.v = 1 # three\ns.f = [{ k = 1 }]\n",
    "inline": "n = 1\na = { x = { v = [1, 2] }, y = { v = 1 } } # one\ns = { f = [{ k = 1 }] }\n",
    "apart": "n = 1\n[a.x]\nv = [\n  1,\n  2, # one\n]\n[s]\nf = [{ k = 1 }]\n[a.y] # two\nv = 1\n",
}
NEW = {
    "n": 2,
    "m": "é",
    "a": {"x": {"v": [2, 2], "w": 3}, "z": {"v": 4}},
    "s": {"f": [{"k": 1, "j": 5}, {"k": 2}]},
    "t": {"u": {"my name": "x"}},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_takes_the_new_values(layout):
    text = edited(LAYOUTS[layout], NEW, {("m",): "added", ("a", "x", "w"): "added"})
    assert tomllib.loads(text) == NEW
    assert all(comment in text for comment in re.findall(r"# \w+", LAYOUTS[layout]))
