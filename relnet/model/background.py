"""Shapes that are drawn under the maps, and take no part in any answer."""

from typing import NamedTuple

from relnet.model.lines import Lines


class Background(NamedTuple):
    """Those near the network, in its coordinates."""

    rings: Lines
    """The areas' outlines, and their holes, which run the other way round."""
    lines: Lines
