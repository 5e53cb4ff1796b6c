"""The page's wording. Each language is one file of phrases in this folder."""

import re
import tomllib
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

BLANK = r"(\{[#*]?\})"
_BLANKS = {"{}": "(.*?)", "{#}": r"([\d,]+) (?:more )?\w+", "{*}": ".*"}
"""In a warning's pattern: any text; a number and its noun; text that is dropped."""


def resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _expression(pattern: str) -> str:
    return "".join(_BLANKS.get(part) or re.escape(part) for part in re.split(BLANK, pattern))


class Words:
    def __init__(self, lang: str) -> None:
        self._phrases: dict[str, Any] = tomllib.loads(resource(f"{lang}.toml"))

    def __call__(self, key: str, **values: object) -> str:
        """The phrase `section.name`. Where it has two forms, the first is for `n` = 1."""
        section, name = key.split(".")
        phrase = self._phrases[section][name]
        if isinstance(phrase, list):
            phrase = phrase[values["n"] != 1]
        shown = {k: f"{v:,}" if isinstance(v, int) else v for k, v in values.items()}
        return str(phrase.format(**shown))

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

    def warning(self, text: str) -> str | None:
        """A warning as the page words it: empty if it says so elsewhere, None with no pattern."""
        for pattern, translation in self._phrases["warnings"].items():
            if found := re.fullmatch(_expression(pattern), text, re.DOTALL):
                parts = (self._quotes(part or "") for part in found.groups())
                return str(translation.format(*parts))
        return None

    def _quotes(self, part: str) -> str:
        """A list that `listed` made, in this language."""
        if not part.startswith(("'", '"')):
            return part
        if more := re.fullmatch(r"(.*) and ([\d,]+) more", part):
            part = self("list.and_more", first=more[1], n=more[2])
        quoted = r"""(['"])(.*?)\1(?:, )?"""
        return re.sub(quoted, lambda found: self("list.quoted", text=found[2]), part)
