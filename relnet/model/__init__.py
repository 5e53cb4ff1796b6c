"""The network, and what can be done with it before any analysis."""

from relnet.model.components import keep_links, largest_component, pieces
from relnet.model.errors import InputError, LimitError, RelnetError
from relnet.model.lookup import find_node
from relnet.model.network import Links, Network, Nodes
from relnet.model.probability import require_probabilities, with_probability

__all__ = [
    "InputError",
    "LimitError",
    "Links",
    "Network",
    "Nodes",
    "RelnetError",
    "find_node",
    "keep_links",
    "largest_component",
    "pieces",
    "require_probabilities",
    "with_probability",
]
