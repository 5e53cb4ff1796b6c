"""The table of known answers that comes with the real networks."""

import csv
from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def known_answers(keep):
    """The rows that `keep` accepts, as test parameters."""
    if not DATA.is_dir():
        return [pytest.param(None, marks=pytest.mark.skip("needs ../shared/data"))]
    with (DATA / "known-answers.csv").open() as file:
        rows = list(filter(keep, csv.DictReader(file)))
    return [pytest.param(row, id=f"{row['network']} {row['between']} {row['p']}") for row in rows]


def case(row):
    """The row's network, and its options."""
    name = row["network"]
    source = name if name.startswith("grid:") else DATA / name
    return source, {"p": float(row["p"]), "between": row["between"].split() or None}


def smaller_side(row):
    """The side to which the tolerance applies: its name and its value."""
    return min(
        ((side, float(row[side])) for side in ("reliability", "unreliability")), key=lambda x: x[1]
    )
