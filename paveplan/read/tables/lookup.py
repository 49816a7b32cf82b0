"""Finding ids and names that a spreadsheet may have respelled."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property

_NUMBER = re.compile(r"[+-]?[0-9]+(?:[.,][0-9]*)?(?:[eE][+-]?[0-9]{1,2})?")


def _unguarded(text: str) -> str:
    """The text without the leading apostrophe that guards it against being run as a formula."""
    return re.sub(r"^'(?=[=+\-@\t\r])", "", text).strip()


def loose_id(text: str) -> str:
    """A normal form of an id, the same for 007, 7 and 7.0, and for ab and AB."""
    text = text.removeprefix("'")
    if _NUMBER.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        # 1.23E+11 is all that Excel kept of a longer id, so it must not match 123000000000.
        if not re.search(r"[eE]\+", text):
            return f"{number:f}".rstrip("0").rstrip(".") if "." in f"{number:f}" else f"{number:f}"
    return " ".join(text.casefold().split())


class Names:
    """An index of names, searched by exact spelling first and then by normal form."""

    def __init__(self, names: Iterable[str], loose: Callable[[str], str]) -> None:
        self.names = list(names)
        self._exact = {name: index for index, name in enumerate(self.names)}
        self._loose = loose

    def find(self, text: str) -> list[int]:
        for form in (text, _unguarded(text)):
            if form in self._exact:
                return [self._exact[form]]
        return self._alike.get(self._loose(_unguarded(text)), [])

    @cached_property
    def _alike(self) -> dict[str, list[int]]:
        alike: dict[str, list[int]] = {}
        for index, name in enumerate(self.names):
            alike.setdefault(self._loose(name), []).append(index)
        return alike
