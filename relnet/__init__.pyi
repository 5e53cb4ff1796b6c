"""The public names. `__init__.py` reads this file, and imports each name when it is first used."""

from .api.comparison import compare, compare_async
from .api.connectivity import minimal_cuts, minimal_paths, reliability
from .api.decisions import importance, isolation, matrix, plan
from .api.flows import cuts, damage, grade, repair
from .api.networks import example, info, read
from .api.partition import partition
from .api.rain import rain
from .api.report import report
from .model.answers import Info, LinkSet, Reliability
from .model.comparison import Comparison
from .model.decisions import Importance, Isolation, Matrix, Plan
from .model.errors import InputError, LimitError, RelnetError
from .model.flows import Cuts, Damage, Grading, Repair
from .model.network import Network
from .model.partition import Partition
from .model.rainfall import Rain
from .model.report import Report

__version__: str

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
