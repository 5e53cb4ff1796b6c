"""Warnings and notes. Each has a code and values, and is worded in one catalogue for each language.

To add one, write a line in `en.toml` and in `ja.toml`, and make it with `Notice("code", ...)`.
The head of `en.toml` says how a template shows its values.
"""

from collections.abc import Callable, Iterable, Sequence, Sized
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Self

from relnet.model.wording.arguments import Hidden, names_flag
from relnet.model.wording.messages import counted, listed, quoted

# The catalogue's sections, with what could change the answer first. Any other goes before "unused".
_RANKS = (
    "connectivity",
    "reading",
    "places",
    "hazard",
    "probabilities",
    "coordinates",
    "",
    "unused",
    "minor",
)
_MOST_SHOWN = 5
# The values that are relnet's own words, and may name flags. Any other is never reworded.
_OWN_WORDS = ("option", "options", "error")


class Notice(str):
    """The English text, which also knows its code and values. Only those may decide anything.

    >>> notice = Notice("no_rain_limit", links=1200)
    >>> notice
    'No rain limit is given for 1,200 links, so p is 1 there.'
    >>> notice.code, notice.values
    ('no_rain_limit', {'links': 1200})
    """

    code: str
    values: dict[str, Any]
    with_flags: "Notice | None" = None
    """What it was made from, if it is worded for Python."""

    def __new__(cls, code: str, /, **values: object) -> Self:
        notice = super().__new__(cls, _Wording("en").format(catalogue("en")[code], **values))
        notice.code, notice.values = code, values
        return notice

    def worded(self, lang: str, template: str | None = None) -> str:
        """The notice in a language, by its catalogue unless another template is given."""
        return _Wording(lang).format(template or catalogue(lang)[self.code], **self.values)

    def with_values(self, **values: object) -> Self:
        """The same notice with some of its values changed."""
        return type(self)(self.code, **{**self.values, **values})

    def for_python(self, reword: Callable[[str], str]) -> "Notice":
        """The notice with arguments in place of flags. `reword` does that to a finished message."""
        if not names_flag(self) or self.with_flags:
            return self
        notice = str.__new__(Notice, _PythonWording(reword).of(self))
        vars(notice).update(vars(self), with_flags=self)
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        # The text is stored too, so that a pickle opens whatever becomes of the catalogue.
        return str.__new__, (Notice, str(self)), vars(self)


def as_notice(warning: str) -> Notice:
    """A network or result that an earlier version stored may hold warnings with no known code."""
    if isinstance(warning, Notice) and warning.code in catalogue("en"):
        return warning
    return Notice("stored_text", text=str(warning))


def for_python(warnings: Iterable[str], reword: Callable[[str], str]) -> tuple[str, ...]:
    """Each with arguments in place of flags. One that was stored without a code stays as it is."""
    return tuple(
        each.for_python(reword) if isinstance(each, Notice) and as_notice(each) is each else each
        for each in warnings
    )


def with_flags(warnings: Iterable[str]) -> tuple[str, ...]:
    """The warnings as they were made, which is how the code compares them."""
    return tuple(getattr(each, "with_flags", None) or each for each in warnings)


def ranked(warnings: Iterable[str]) -> tuple[str, ...]:
    """Each warning once, in the order of the sections. Within one they stay as they came."""
    return tuple(sorted(dict.fromkeys(warnings), key=lambda each: _RANKS.index(_section(each))))


def folded(warnings: Sequence[str]) -> list[str]:
    """The warnings, with one line for the minor ones if there are many in all."""
    major = [each for each in warnings if _section(each) != "minor"]
    minor = len(warnings) - len(major)
    if len(warnings) <= _MOST_SHOWN or minor < 2:
        return list(warnings)
    return [*major, Notice("minor_warnings", warnings=minor)]


@cache
def catalogue(lang: str) -> dict[str, str]:
    """Each code's template."""
    return {code: text for section in _sections(lang).values() for code, text in section.items()}


@cache
def _sections(lang: str) -> dict[str, dict[str, str]]:
    import tomllib

    return tomllib.loads(Path(__file__).with_name(f"{lang}.toml").read_text(encoding="utf-8"))


def _section(warning: str) -> str:
    code = as_notice(warning).code
    return next((name for name in _RANKS if code in _sections("en").get(name, ())), "")


class _Wording(Formatter):
    def __init__(self, lang: str) -> None:
        self._lang = lang
        self._japanese = lang == "ja"

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Notice):
            return value.worded(self._lang)
        form, _, argument = format_spec.partition(" ")
        match form:
            case "counted":
                number = len(value) if isinstance(value, Sized) else value
                return counted(number, argument) if argument else f"{number:,}"
            case "agreeing":
                return argument.split("/")[0 if value == 1 else 1]
            case "quoted":
                return self._listed([value], 1)
            case "listed":
                return self._listed(value, int(argument or 5))
            case "joined":
                most = int(argument or len(value))
                shown = [*map(str, value[:most]), *(["..."] if len(value) > most else [])]
                return ("、" if self._japanese else ", ").join(shown)
        return format(value, format_spec)

    def _listed(self, texts: Sequence[str], most: int) -> str:
        if not self._japanese:
            return listed(texts, most)
        shown = "".join(f"「{quoted(text)[1:-1]}」" for text in texts[:most])
        return shown if len(texts) <= most else f"{shown}ほか{len(texts) - most:,}件"


class _PythonWording(_Wording):
    """It hides every value, so that only the template's own words are reworded."""

    def __init__(self, reword: Callable[[str], str]) -> None:
        super().__init__("en")
        self._reword, self._hidden = reword, Hidden()

    def of(self, notice: Notice) -> str:
        values = dict(notice.values)
        for name in values.keys() & _OWN_WORDS:
            values[name] = self._reword(values[name])
        return self._hidden.reworded(self.format(catalogue("en")[notice.code], **values))

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Notice):
            return self._hidden.hide(value.for_python(self._reword))
        return self._hidden.hide(super().format_field(value, format_spec))
