"""A user who pastes what the reader offers, and fills in what it leaves open."""

import re
import shlex
import tomllib

import pytest

from deterioration.errors import InputError
from paveplan.read.inventory import InventoryOptions, read_inventory

START_YEAR = 2027
PLACEHOLDERS = ("NAME", "UNIT")
SQYD_IN_M2 = 1 / 0.9144**2
_OFFER = re.compile(r'with (--(?:column|unit|scale|decimal|sheet|layer) (?:"[^"]*"|\S+)), or')


def read_with(path, flags=(), **options):
    """Read as the command line would with these flags."""
    scale, tables = None, {"columns": {}, "units": {}}
    for flag, value in zip(flags[::2], flags[1::2], strict=True):
        if flag == "--scale":
            scale = value
        elif flag in ("--column", "--unit"):
            tables[f"{flag[2:]}s"].update([value.split("=", 1)])
        else:
            options[flag[2:]] = value
    options = InventoryOptions(**tables, **options)
    return read_inventory(path, options, scale=scale, start_year=START_YEAR)


def offers(text):
    """The flags in a message, as pairs."""
    return [tuple(shlex.split(offer)) for offer in _OFFER.findall(text)]


def read_by_advice(path, flags=(), truth=None):
    """Follow the first advice of each fault until the file is read.

    A placeholder is filled from `truth`, which maps such as "--unit length" to the right answer.
    """
    flags, options = list(flags), {}
    for _ in range(5):
        try:
            return read_with(path, flags, **options)
        except InputError as error:
            for fault in error.faults:
                if words := re.search(r"condition_words = \{.*\}", fault.remedy):
                    options |= tomllib.loads(words[0])
                    continue
                assert offers(fault.remedy), f"A dead end: {fault}"
                flag, value = offers(fault.remedy)[0]
                role, _, answer = value.rpartition("=")
                if answer in PLACEHOLDERS:
                    answer = (truth or {})[f"{flag} {role}".strip()]
                flags += [flag, f"{role}={answer}" if role else answer]
    return pytest.fail(f"The advice does not end: {flags}")


def figures(inventory):
    """Sections, their area in square yards, and their mean condition by area."""
    area, ratings = inventory.sections["area"], inventory.sections["condition"]
    sqyd = area.sum() * (SQYD_IN_M2 if inventory.units == "metric" else 1)
    return len(area), sqyd, area.dot(ratings) / area.sum()


def said(inventory):
    return "\n".join(inventory.record.understood)


# Unless a file says otherwise: 2,000, 1,000 and 1,000 sq yd, rated 80, 60 and 40.
USUAL = (3, 4000, 65)


def table(header, *rows):
    return "\n".join((header, *rows)) + "\n"
