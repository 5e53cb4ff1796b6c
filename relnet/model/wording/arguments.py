"""Messages for a caller in Python, with arguments in place of flags.

Every message is written once, with flags. `with_arguments` turns `--default-p 0.9` into
`default_p=0.9`, and leaves alone what is quoted and whatever it is told is the user's.
"""

import re
from collections.abc import Callable, Iterable

from relnet.model.wording.checks import keyword

SWITCHES = frozenset(
    (
        *("budget_curve", "carry_over", "connected", "drop_duplicates", "largest_component"),
        *("one_way", "sequential", "strongly_connected"),
    )
)
"""The options whose flag takes no value."""

# After these flags, such a word is a value. After any other, a word continues the sentence.
_WORDS = {
    "closing_state": "slight|moderate|extensive|complete",
    "cluster": "local",
    "decimal": "[.,]",
    "fragility": "hazus",
    "hazard_unit": r"(?!is\b)%?[a-z][\w/]*(?:\(\w+\))?",
    "join": "ends|touching|crossing",
    "method": r"[\w-]+",
    "objective": r"\w+",
    "rows": "links|arcs",
    "where": r"[^\s=]+=(?:\S*[^\s.:])?",
}
_PAIRS = ("between", "hazard_sigma")

# What is hidden is replaced by its number between two characters that no text may hold.
_HIDDEN = "\ufdd0(\\d+)\ufdd1"
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_FLAG = r"(?<![^\s(])(--[a-z]+(?:-[a-z]+)*|-p)(?![\w/=-]|\.\w)"
_NUMBER = r"\d+(?:\.\d+)?(?:e[+-]?\d+)?"
_STAND_IN = r"[A-Z]+\b"
_VALUE = rf"{_NUMBER}[a-z]*\b|{_STAND_IN}|osm:[\w=:-]*\w|\ufdd0\d+\ufdd1m?"
_COLUMN = r"--column (\ufdd0\d+\ufdd1(?![\w=])|[^\s=]+=(?:\S*[^\s.,:;)])?)"
_COMMAND = re.compile(r"`relnet (\w+)`")


def names_flag(text: str) -> bool:
    """Whether `with_arguments` may change it."""
    return ("-" in text and bool(re.search(_FLAG, text))) or "`relnet " in text


class Hidden:
    """Pieces of a message that are set aside while the rest is reworded."""

    def __init__(self) -> None:
        self._texts: list[str] = []

    def hide(self, text: str) -> str:
        """What stands in the message in place of this text."""
        self._texts.append(text)
        return f"\ufdd0{len(self._texts) - 1}\ufdd1"

    def restored(self, text: str) -> str:
        return re.sub(_HIDDEN, lambda found: self._texts[int(found[1])], text)

    def reworded(self, text: str) -> str:
        """The text with arguments, and with all that was hidden."""
        text = re.sub(_QUOTED, lambda found: self.hide(self.restored(found[0])), text)
        text = _COMMAND.sub(r"`relnet.\1()`", text)
        text = re.sub(rf"{_COLUMN}(?: {_COLUMN})*", self._columns, text)
        first, *rest = re.split(_FLAG, text)
        parts = [first]
        for at, (flag, after) in enumerate(zip(rest[::2], rest[1::2], strict=True), 1):
            argument, after = self._argument(keyword(flag), after, at == 1 and not first)
            parts += [argument, ", " if after == " " and 2 * at < len(rest) else after]
        return self.restored("".join(parts))

    def _argument(self, name: str, after: str, leading: bool) -> tuple[str, str]:
        """The argument with any value that follows its flag, and the rest of the text."""
        if after.startswith(":") and leading:
            return name, after
        if name in SWITCHES:
            return f"{name}=True", after
        if name in _PAIRS and (pair := re.match(f" ({_STAND_IN}) ({_STAND_IN})", after)):
            return f"{name}=({pair[1]}, {pair[2]})", after[pair.end() :]
        words = f"{_WORDS[name]}|" if name in _WORDS else ""
        if not (found := re.match(f" ({words}{_VALUE})", after)):
            return f"{name}=", after
        value = self.restored(found[1])
        as_it_is = re.fullmatch(f"{_NUMBER}|{_STAND_IN}", found[1]) or re.fullmatch(
            f"{_NUMBER}|{_QUOTED}", value
        )
        return f"{name}={self.hide(value if as_it_is else repr(value))}", after[found.end() :]

    def _columns(self, found: re.Match[str]) -> str:
        pairs = (self.restored(each) for each in re.findall(_COLUMN, found[0]))
        plain = (each[1:-1] if each[0] == each[-1] in "'\"" else each for each in pairs)
        return self.hide(f"columns={dict(each.partition('=')[::2] for each in plain)}")


def with_arguments(message: str, users_texts: Callable[[], Iterable[str]]) -> str:
    """The message with arguments in place of flags.

    `users_texts` gives what may stand in it without quotes, such as the names of files.

    >>> with_arguments("Give --from, or --method auto. Found '--to' in a --crs.csv.",
    ...                lambda: ["a --crs.csv"])
    "Give sources=, or method='auto'. Found '--to' in a --crs.csv."
    """
    if not names_flag(message):
        return message
    # A single word can only be mistaken if it looks like a flag, or opens a quotation.
    risky = {text for text in users_texts() if re.search("[-'\" ]", text) and text in message}
    risky = {text for text in risky if names_flag(text) or re.search(r"\w['\" ]+\w|'.", text)}
    hidden = Hidden()
    pattern = "|".join([_QUOTED, *map(re.escape, sorted(risky, key=len, reverse=True)), "\ufdd0"])
    return hidden.reworded(re.sub(pattern, lambda found: hidden.hide(found[0]), message))
