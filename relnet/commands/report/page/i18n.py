"""The page's wording. Each language is one file of phrases in `assets`."""

import tomllib
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from relnet.model.notices import Notice

_COUNTING = ("_nodes", "junction")
"""The endings of the phrases that say what is counted."""
_ABOUT_ROADS = ("safe_nodes", "failing_nodes")


def resource(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


class Words:
    def __init__(self, lang: str, *, counts_settlements: bool = False, form: str = "") -> None:
        """`counts_settlements`: the nodes that are counted are all settlements.

        A `form`, yearly or certain, has sections of its own, whose phrases replace the usual ones.
        """
        self._lang, self._counts_settlements = lang, counts_settlements
        self._phrases: dict[str, Any] = tomllib.loads(resource(f"{lang}.toml"))
        for section, phrases in self._phrases.items():
            phrases |= self._phrases.get(f"{form}_{section}", {})

    def __call__(self, key: str, **values: object) -> str:
        """The phrase `section.name`. Where it has two forms, the first is for `n` = 1."""
        phrase = self.template(key)
        if isinstance(phrase, list):
            phrase = phrase[values["n"] != 1]
        return phrase.format(
            **{k: f"{v:,}" if isinstance(v, int) else v for k, v in values.items()}
        )

    def template(self, key: str) -> str | list[str]:
        """The phrase, or its two forms, with the blanks left in."""
        section, name = key.split(".")
        phrase = self._phrases[section][name]
        forms: list[str] = phrase if isinstance(phrase, list) else [phrase]
        if self._counts_settlements and name.endswith(_COUNTING) and name not in _ABOUT_ROADS:
            changes = self._phrases["for_settlements"]
            for word, other in zip(changes["replace"], changes["by"], strict=True):
                forms = [each.replace(word, other) for each in forms]
        return forms if len(forms) > 1 else forms[0]

    def has(self, key: str) -> bool:
        section, name = key.split(".")
        return name in self._phrases[section]

    def term(self, section: str, name: str) -> str:
        """The word for something that the library names, or else that name."""
        return str(self._phrases[section].get(name, name.replace("_", " ")))

    def series(self, items: Sequence[str], joint: str = "and", most: int = 4) -> str:
        """`A, B and C`, or the first few and the number of the rest."""
        comma = self("list.comma")
        if len(items) > most:
            first = comma.join(items[: most - 1])
            return self(f"list.{joint}_more", first=first, n=len(items) - most + 1)
        if len(items) < 2:
            return "".join(items)
        return self(f"list.{joint}", first=comma.join(items[:-1]), last=items[-1])

    def sentences(self, parts: Sequence[str]) -> str:
        return self("list.space").join(filter(None, parts))

    def notice(self, notice: Notice) -> str:
        """A notice in the page's own words if it has any, and else in the catalogue's."""
        return notice.worded(self._lang, self._phrases["notices"].get(notice.code))
