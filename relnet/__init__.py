"""The reliability of road and lifeline networks. Only the names listed here are public."""

from relnet.analysis.call import VERSION as _VERSION
from relnet.api.comparison import compare, compare_async
from relnet.api.connectivity import minimal_cuts, minimal_paths, reliability
from relnet.api.decisions import importance, isolation, matrix, plan
from relnet.api.flows import cuts, damage, grade, repair
from relnet.api.networks import example, info, read
from relnet.api.partition import partition
from relnet.api.rain import rain
from relnet.api.report import report
from relnet.model.answers import Info, LinkSet, Reliability
from relnet.model.comparison import Comparison
from relnet.model.decisions import Importance, Isolation, Matrix, Plan
from relnet.model.errors import InputError, LimitError, RelnetError
from relnet.model.flows import Cuts, Damage, Grading, Repair
from relnet.model.network import Network
from relnet.model.partition import Partition
from relnet.model.rainfall import Rain
from relnet.model.report import Report

__version__ = _VERSION

__all__ = [
    "Comparison",
    "Cuts",
    "Damage",
    "Grading",
    "Importance",
    "Info",
    "InputError",
    "Isolation",
    "LimitError",
    "LinkSet",
    "Matrix",
    "Network",
    "Partition",
    "Plan",
    "Rain",
    "Reliability",
    "RelnetError",
    "Repair",
    "Report",
    "compare",
    "compare_async",
    "cuts",
    "damage",
    "example",
    "grade",
    "importance",
    "info",
    "isolation",
    "matrix",
    "minimal_cuts",
    "minimal_paths",
    "partition",
    "plan",
    "rain",
    "read",
    "reliability",
    "repair",
    "report",
]
