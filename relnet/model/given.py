"""What a network keeps of the graph or the data frames that it was made from.

Within relnet every id is text. These are the user's own values, which they get back in a data
frame and may use to name links.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False, repr=False)
class GivenIds:
    """All is empty for a network that came from files alone."""

    nodes: Sequence[object] = ()
    """Each stands for the node whose id is its text. Of two with one text, the first counts."""
    structures: Sequence[object] = ()
    """The same for structures."""
    places: Mapping[str, object] = field(default_factory=dict)
    """The ids of settlements and facilities, by those of their nodes."""
    place_labels: Mapping[str, object] = field(default_factory=dict)
    """Their labels in an index that has no name."""
    link_ids: Sequence[object] = ()
    """One for each row of the frame or edge of the graph, if those have ids."""
    id_header: str = ""
    link_keys: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """What else tells those rows apart: the levels of the index, or u, v and key."""
    either_way: bool = False
    """The graph is undirected, so that u and v may change places."""
    column_types: Mapping[str, type] = field(default_factory=dict)
    """`str`, `bool` or `object`, for each column that came from Python."""
