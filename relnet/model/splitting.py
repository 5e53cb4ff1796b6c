"""Cutting links into pieces that together keep the link's p, length and cost."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relnet.model.cells import CellError, parse_probability
from relnet.model.network import Floats, Links
from relnet.model.projects import COLUMNS


def shared_chances(p: Floats, q: Floats, share: Floats) -> tuple[Floats, Floats]:
    """The p and q of pieces that have these shares of links with this p and q."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_p = np.where(q < 0.5, np.log1p(-q), np.log(p)) * share
    whole = share == 1
    return np.where(whole, p, np.exp(log_p)), np.where(whole, q, 0.0 - np.expm1(log_p))


def as_pieces(links: Links, parent: Sequence[str], share: Floats) -> Links:
    """Rows that still hold their whole link's values, with each one's share of them instead."""
    p, q = shared_chances(links.p, links.q, share)
    return replace(
        links,
        p=p,
        q=q,
        length=links.length * share,
        cost=links.cost * share,
        cost_increase=links.cost_increase * share,
        parent=tuple(old or new for old, new in zip(links.parent, parent, strict=True)),
        share=links.share * share,
        columns=shared_columns(links.columns, share),
    )


def shared_columns(
    columns: Mapping[str, Sequence[str]], share: Floats
) -> dict[str, tuple[str, ...]]:
    """The other columns of pieces: their `upgraded_p` is shared out as p is."""

    def shared(text: str, part: float, percent: bool) -> str:
        try:
            p, _ = parse_probability(text, percent)
        except CellError:
            return text  # It is reported if a plan ever reads it.
        return text if part == 1 or np.isnan(p) else repr(p**part * (100 if percent else 1))

    found = {header: tuple(cells) for header, cells in columns.items()}
    for header, cells in found.items():
        if COLUMNS.recognise(header) == "upgraded_p":
            percent = [any(sign in header for sign in "%％")] * len(cells)
            found[header] = tuple(map(shared, cells, share.tolist(), percent))
    return found
