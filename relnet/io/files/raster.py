"""One band of a raster, read by windows. GDAL reads it, through rasterio."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.geo.crs import crs_name
from relnet.geo.grid import Grid, Window
from relnet.io.files.encoding import read_bytes
from relnet.io.files.sources import MAX_UNPACKED_BYTES, TableSource, split_part, suffix
from relnet.model.errors import InputError
from relnet.model.extras import needs_extra
from relnet.model.network import Floats, Indices
from relnet.model.wording.messages import listed, quoted

# Each file is opened by one driver, since others, such as VRT, point to other files and to servers.
_DRIVERS = {
    ".tif": ("a GeoTIFF", "GTiff"),
    ".tiff": ("a GeoTIFF", "GTiff"),
    ".asc": ("an ASCII grid", "AAIGrid"),
    ".flt": ("a binary grid with its .hdr", "EHdr"),
    ".bil": ("a binary grid with its .hdr", "EHdr"),
    ".img": ("an Erdas Imagine raster", "HFA"),
    ".nc": ("netCDF", "netCDF"),
}
_WINDOW_CELLS = 1 << 22
_CACHE_BYTES = 1 << 27
_FARTHEST = 1e15
"""No coordinate is so large, in any unit."""


def is_raster(source: object) -> bool:
    """Whether this is the name of a raster file."""
    return isinstance(source, str) and suffix(source) in _DRIVERS


class Raster:
    """An open band. Its values come with their scale and offset, and are NaN on no data."""

    def __init__(self, source: str, dataset: Any, band: int) -> None:
        self.source, self._dataset, self.band = source, dataset, band
        self.name: str = _band_name(dataset, band)
        """What the file calls the band, if anything."""
        self.unit: str = dataset.units[band - 1] or dataset.tags(band).get("units", "")
        """As the file words it; empty if it doesn't say."""
        self.crs = (crs_name(dataset.crs.to_string()) or None) if dataset.crs else None
        a, b, x, d, e, y = dataset.transform[:6]
        self.grid = Grid(dataset.width, dataset.height, (x, y), (a, d), (b, e))
        self.single_precision: bool = dataset.dtypes[band - 1] == "float32"
        self._rows_found = 0

    def windows(self, area: Window | None = None) -> Iterator[Window]:
        """Windows of a few million cells that cover an area, along the file's own blocks."""
        left, top, width, height = area or self.grid.whole
        rows, columns = self._dataset.block_shapes[self.band - 1]
        columns = min(columns * max(2048 // columns, 1), _WINDOW_CELLS)
        most = _WINDOW_CELLS // columns
        rows = most // rows * rows or most
        for y in range(top - top % rows, top + height, rows) if width and height else ():
            for x in range(left - left % columns, left + width, columns):
                low = max(x, left), max(y, top)
                high = min(x + columns, left + width), min(y + rows, top + height)
                yield Window(*low, high[0] - low[0], high[1] - low[1])

    def read(self, window: Window) -> Floats:
        """Shape (rows, columns): the values in a window."""
        return self._values(self._stored(window))

    def read_cells(self, window: Window, cells: Indices) -> Floats:
        """The values of some cells of a window, which are numbered row by row."""
        return self._values(self._stored(window).take(cells))

    def _stored(self, window: Window) -> Any:
        left, top, width, height = window
        if self._dataset.driver == "AAIGrid":
            self._find_rows(top)
        spans = (top, top + height), (left, left + width)
        return self._dataset.read(self.band, window=spans, masked=True)

    def _find_rows(self, count: int) -> None:
        """Pass the first rows of a text. If they are missing and a later one is asked for, GDAL
        takes twice as long for each.
        """
        step = _WINDOW_CELLS // self.grid.width + 1
        while self._rows_found < count:
            rows = self._rows_found, min(self._rows_found + step, count)
            self._dataset.read(self.band, window=(rows, (0, 1)))
            self._rows_found = rows[1]

    def _values(self, stored: Any) -> Floats:
        # Some kinds of NaN signal when they are converted.
        with np.errstate(invalid="ignore"):
            values: NDArray[np.float64] = stored.astype(np.float64).filled(np.nan)
        # The extremes of a float mark no data, whether or not the file declares it.
        values[np.abs(values) > 1e30] = np.nan
        scale, offset = self._dataset.scales[self.band - 1], self._dataset.offsets[self.band - 1]
        return values if (scale, offset) == (1, 0) else values * float(scale) + float(offset)


@contextmanager
def open_raster(
    source: TableSource,
    band: str | int | Callable[[list[str]], str | None] | None = None,
    option: str = "",
) -> Iterator[Raster]:
    """Open a band, by its number from 1 or its name: what follows a `#`, or else `band`.

    A file of several bands needs one of the two. `band` may be a function that chooses among the
    bands' names, and `option` is the flag that gives it.
    """
    path, part = split_part(str(source))
    form, driver = _DRIVERS[suffix(path)]
    read_bytes(path, 1)
    with needs_extra("hazard", "Reading a raster"):
        import rasterio
    wanted = band if part is None else part
    file = Path(path).expanduser().resolve()
    try:
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
            with warnings.catch_warnings(action="ignore"):
                dataset = rasterio.open(file, driver=driver)
                if driver == "netCDF" and dataset.subdatasets:
                    with dataset:
                        names = [each.rpartition(":")[2] for each in dataset.subdatasets]
                    name, wanted = names[_chosen(path, names, wanted, option)], None
                    dataset = rasterio.open(f'NETCDF:"{file}":{name}', driver=driver)
            with dataset:
                _check(path, dataset)
                names = [_band_name(dataset, each) for each in dataset.indexes]
                yield Raster(str(source), dataset, _chosen(path, names, wanted, option) + 1)
    except rasterio.errors.RasterioError as error:
        raise InputError(f"{path} can't be read as {form}: {error.__cause__ or error}") from None


def _check(path: str, dataset: Any) -> None:
    transform, kind = dataset.transform, dataset.dtypes[0]
    on_earth = (np.abs(transform[:6]) < _FARTHEST).all()
    if transform.is_identity or transform.is_degenerate or not on_earth:
        raise InputError(
            f"{path} doesn't say where its cells lie. Georeference it, or put its world file "
            "beside it."
        )
    # GDAL takes the kind of number from the file's size.
    if suffix(path) == ".flt" and not kind.startswith("float"):
        raise InputError(f"{path} hasn't the size that its .hdr says. Is it complete?")
    if kind.startswith("complex"):
        raise InputError(f"{path} holds complex numbers; expected real ones.")
    if (size := math.prod(dataset.block_shapes[0]) * np.dtype(kind).itemsize) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path} is stored in blocks of {size // 10**6:,} MB; the limit is "
            f"{MAX_UNPACKED_BYTES // 10**6:,} MB. Save it in tiles, as "
            "`gdal_translate -co TILED=YES` does."
        )


def _band_name(dataset: Any, band: int) -> str:
    return str(dataset.descriptions[band - 1] or dataset.tags(band).get("NETCDF_VARNAME", ""))


def _chosen(path: str, names: list[str], band: object, option: str) -> int:
    """The position of the wanted band among those with these names."""
    band = band(names) if callable(band) else band
    wanted = None if band is None else str(band)
    if wanted is None and len(names) == 1:
        return 0
    numbers = [str(number) for number in range(1, len(names) + 1)]
    for labels in ([name.casefold() for name in names], numbers):
        if wanted and labels.count(wanted.casefold()) == 1:
            return labels.index(wanted.casefold())
    shown = names if all(names) and len(set(names)) == len(names) else numbers
    if wanted is not None:
        raise InputError(f"{path} has no band {quoted(wanted)}, only {listed(shown, 12)}.")
    how = f"{option} {shown[0]}" if option else f"{path}#{shown[0]}"
    raise InputError(f"{path} has the bands {listed(shown, 12)}. Choose one: {how}")
