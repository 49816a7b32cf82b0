"""When bootstrap.py installs. .ci/run does the real install; here pip is only recorded."""

import runpy
import sys

import pytest

import bootstrap


def test_it_installs_again_only_when_needed(tmp_path, monkeypatch):
    installs = []
    monkeypatch.setattr(bootstrap, "ROOT", tmp_path)
    monkeypatch.setattr(bootstrap, "VENV", tmp_path)
    monkeypatch.setattr(bootstrap, "run_step", lambda command, _: installs.append(command[-1]))
    (tmp_path / "pyproject.toml").write_text("one")
    for for_tests in (False, False, True, True, False):
        bootstrap.install(for_tests)
    assert installs == [".", ".[test]"]
    (tmp_path / "pyproject.toml").write_text("two")
    bootstrap.install(for_tests=True)
    assert installs == [".", ".[test]", ".[test]"]


def test_an_old_python_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 13))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        runpy.run_path(bootstrap.__file__)
