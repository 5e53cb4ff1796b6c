"""Checks of the numbers that options are given."""

import math
from numbers import Integral, Real

from relnet.model.errors import InputError

_FLAGS = {"sources": "--from", "targets": "--to", "columns": "--column", "p": "-p"}


def flag(name: str) -> str:
    """The command-line option for a keyword argument."""
    return _FLAGS.get(name) or "--" + name.replace("_", "-")


def keyword(option: str) -> str:
    """The keyword argument for a command-line option."""
    names = (name for name, each in _FLAGS.items() if each == option)
    return next(names, option.lstrip("-").replace("-", "_"))


def check_count(name: str, value: object, *, least: int = 1, most: int = 10**15) -> None:
    """Raise an `InputError` unless `value` is None or a whole number in the range."""
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        raise InputError(
            f"{flag(name)}: found {value!r}, expected a whole number from {least} to {most:,}."
        )


def check_number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    least: float = -math.inf,
    most: float = math.inf,
) -> None:
    """Raise an `InputError` unless `value` is None or a finite number in the range."""
    if value is None:
        return
    number = float(value) if isinstance(value, Real) else math.nan
    if not (
        math.isfinite(number) and least <= number <= most and (above is None or number > above)
    ):
        start = f"of at least {least:g}" if above is None else f"above {above:g}"
        end = f" and at most {most:g}" if math.isfinite(most) else ""
        raise InputError(f"{flag(name)}: found {value!r}, expected a number {start}{end}.")
