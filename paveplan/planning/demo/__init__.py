"""A generated town to try paveplan on. benchmarks/make_demo_town.py makes it."""

from pathlib import Path

DEMO_STUDY = Path(__file__).with_name("study.toml")
