"""Rasters of intensities, among them those of a ShakeMap."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from relnet.geo.crs import WGS84
from relnet.hazards.maps import Crossed, Crosser, HazardMap, cross_grid, grid_outline
from relnet.hazards.measures import (
    intensity_unit,
    intensity_unit_in_header,
    measure_named,
    usual_unit,
)
from relnet.hazards.segments import Segments
from relnet.io.files.raster import open_raster
from relnet.io.files.sources import split_part
from relnet.io.hazards.columns import Wanted
from relnet.model.errors import InputError

_OPTION = "--hazard-column"
_SHAKEMAP = re.compile(r"(pga|pgv|mmi|psa\dp\d)_(mean|std)\.flt")


def read_rasters(sources: Sequence[str], wanted: Wanted) -> list[HazardMap]:
    """Only their headers are read here. The cells are read as segments cross them."""
    maps, spreads = [], {}
    for source in sources:
        found = _raster_map(source, wanted)
        if shaking := _SHAKEMAP.fullmatch(Path(split_part(source)[0]).name.lower()):
            measure = measure_named(shaking[1])
            unit = intensity_unit(f"ln({usual_unit(measure)})")
            found = replace(found, crs=found.crs or WGS84, measure=measure, unit=unit)
        if shaking and shaking[2] == "std":
            spreads[found.measure] = found
        else:
            maps.append(found)
    for measure, spread in spreads.items():
        if all(each.measure != measure for each in maps):
            raise InputError(
                f"--hazard: {spread.source} holds only a ShakeMap's uncertainty. List the raster "
                "of the mean with it."
            )
        total = _as_total(spread.crossed)
        maps = [replace(e, deviations=total) if e.measure == measure else e for e in maps]
    return maps


def _raster_map(source: str, wanted: Wanted) -> HazardMap:
    def choose(names: list[str]) -> str | None:
        if len(names) == 1 and not names[0] and not (wanted.column or "").isdecimal():
            return None
        measure = measure_named(wanted.column) if wanted.column else wanted.measure
        fitting = [name for name in names if measure and measure_named(name) == measure]
        return fitting[0] if len(fitting) == 1 else wanted.column

    def crossed(segments: Segments) -> Iterator[Crossed]:
        with open_raster(source, choose, _OPTION) as raster:
            yield from cross_grid(segments, raster.grid, raster.windows, raster.read_cells)

    with open_raster(source, choose, _OPTION) as raster:
        name = raster.name or wanted.column or ""
        return HazardMap(
            source,
            raster.crs,
            grid_outline(raster.grid),
            crossed,
            measure_named(name) or measure_named(Path(split_part(source)[0]).stem),
            intensity_unit(raster.unit) or intensity_unit_in_header(raster.name),
            single_precision=raster.single_precision,
        )


def _as_total(crosser: Crosser) -> Crosser:
    """The layers of `HazardMap.deviations`, of which only the first is known."""
    known = np.array([[1], [np.nan], [np.nan]])
    return lambda segments: (e._replace(values=e.values * known) for e in crosser(segments))
