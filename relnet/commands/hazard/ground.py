"""The hazard away from the roads, which is read again when a map is drawn."""

from relnet.hazards.exposure import intensities_at
from relnet.hazards.maps import HazardMap
from relnet.hazards.measures import option_unit
from relnet.io.files.options import ReadOptions
from relnet.io.hazards.read import read_maps
from relnet.model.hazard.exposure import Hazard
from relnet.model.network import Floats, Network

_MOST_VALUES = 10_000_000


def affordable_cells(hazard: Hazard, wanted: int) -> int:
    """The cells across a picture of the hazard: fewer than are wanted, if it has many fields."""
    return min(wanted, int((_MOST_VALUES / len(hazard)) ** 0.5))


def read_intensities(network: Network, points: Floats) -> Floats:
    """It raises `InputError` if the hazard was a data frame, or its file has gone."""
    assert network.hazard
    files = network.hazard.files
    unit = option_unit("--hazard-unit", files.unit) if files.unit else None

    def read(number: int, measure: str) -> list[HazardMap]:
        return read_maps(files.maps[number], ReadOptions(), files.column, unit, measure)

    return intensities_at(points, network, read)
