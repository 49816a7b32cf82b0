"""What loading a study turns up: faults, notes and the defaults that were used."""

import difflib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from deterioration.errors import Fault, InputError
from paveplan.read.toml.document import Document, Key
from scenarios.study import Assumption

_POSITIONS = {"transitions": ("row", "column"), "transitions_by_age": ("matrix", "row", "column")}


@dataclass
class Findings:
    """Collects faults, so that all of them are reported at once."""

    document: Document
    overrides: Mapping[str, Any] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    faulty_keys: set[Key] = field(default_factory=set)
    # The file that `families_file` names. The study's own keys are merged over it.
    included: Document | None = None

    def fault(self, key: Key, problem: str, remedy: str) -> None:
        self.faulty_keys.add(key)
        self.table_fault(key, problem, remedy)

    def table_fault(self, key: Key, problem: str, remedy: str) -> None:
        """Report a fault of a table that leaves the keys inside it fit to check."""
        self.faults.append(Fault(self.place(key), problem, remedy))

    def missing(self, key: Key, remedy: str) -> None:
        """Report a key as missing, unless it was there and has been refused."""
        if not self.is_faulty(key):
            self.fault(key, "this is missing", remedy)

    def is_faulty(self, key: Key) -> bool:
        """Whether there is a fault at this key, inside it, or in the whole of its table."""
        return any(key[: len(other)] == other[: len(key)] for other in self.faulty_keys)

    def note(self, key: Key, text: str) -> None:
        self.notes.append(f"{self.place(key)}: {text}.")

    def assume(self, name: str, value: str, source: str) -> None:
        self.assumptions.append(Assumption(name, value, source))

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(dict.fromkeys(self.faults))

    def is_overridden(self, key: Key) -> bool:
        return _depth(self.overrides, key) == len(key)

    def document_of(self, key: Key) -> Document:
        """The file that gives this key, or the most of it."""
        documents = filter(None, (self.document, self.included))
        return max(documents, key=lambda document: _depth(document.values, key))

    def place(self, key: Key) -> str:
        """Such as `study.toml, line 19, families.local.transitions, row 3`, or `--budget`."""
        names = [part for part in key if isinstance(part, str)]
        numbers = [part + 1 for part in key if isinstance(part, int)]
        words = _POSITIONS.get(names[-1], ("item", "value"))
        within = [f"{word} {number}" for word, number in zip(words, numbers, strict=False)]
        if self.is_overridden(key):
            return ", ".join([_flag(names), *within])
        document = self.document_of(key)
        line = document.line(key)
        lines = [] if line is None else [f"line {line}"]
        return ", ".join([document.name, *lines, ".".join(names), *within])


def _depth(values: Any, key: Key) -> int:
    """How many parts of the key these tables have. A plain value has all that are left."""
    for depth, part in enumerate(key):
        if not isinstance(values, Mapping):
            break
        if part not in values:
            return depth
        values = values[part]
    return len(key)


def _flag(names: list[str]) -> str:
    if names[0] == "inventory" and len(names) > 1:
        names = [names[1].removesuffix("s") if names[2:] else names[1], *names[2:]]
    return " ".join(["--" + names[0].replace("_", "-"), *names[1:]])


def shown(value: object) -> str:
    """A value as a study would write it, cut short if it is long."""
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join([*map(shown, value[:6]), *["…"] * (len(value) > 6)]) + "]"
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    return str(value)


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that was probably meant."""
    folded = {choice.casefold(): choice for choice in choices}
    word = word.casefold()
    close = difflib.get_close_matches(word, folded, n=1, cutoff=0.65)
    close += [choice for choice in folded if len(word) > 3 and word in choice]
    return folded[close[0]] if close else None


def choose_from(word: object, choices: Iterable[str]) -> str:
    """The remedy for a name that is not one of these."""
    choices = list(choices)
    meant = nearest(str(word), choices)
    return f'Write "{meant}" if you meant that' if meant else f"Use one of {', '.join(choices)}"
