"""The reliability of road and lifeline networks. Only the names listed here are public."""

from relnet.analysis.call import VERSION as _VERSION
from relnet.api.connectivity import reliability
from relnet.api.networks import info, read
from relnet.model.answers import Info, Reliability
from relnet.model.errors import InputError, LimitError, RelnetError
from relnet.model.network import Network

__version__ = _VERSION

__all__ = [
    "Info",
    "InputError",
    "LimitError",
    "Network",
    "Reliability",
    "RelnetError",
    "info",
    "read",
    "reliability",
]
