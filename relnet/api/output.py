"""Writing a result to the file that `out` names."""

import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TypeVar

import numpy as np

from relnet.geo.crs import WGS84, transform
from relnet.geo.geometry import node_points
from relnet.io.writers.layers import write_geojson, write_geopackage
from relnet.io.writers.text import write_csv, write_json
from relnet.io.writers.workbook import write_workbook
from relnet.model.errors import InputError
from relnet.model.extras import needs_extra
from relnet.model.network import Network
from relnet.model.notices import Notice
from relnet.results.base import Form, Result

R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class _Format:
    form: Form
    write: Callable[[Result, Network, Path], list[Notice] | None]
    """It may give warnings."""
    extra: str = ""
    library: str = ""


def module_beside(result: Result, name: str) -> ModuleType:
    """A module of the command that gave this result."""
    return import_module(f"..{name}", type(result).__module__)


def _write_figure(result: Result, network: Network, path: Path) -> list[Notice]:
    from relnet.render.figures.figure import new_figure

    with new_figure() as figure:
        module_beside(result, "figure").plot(figure, result, network)
        return figure.save(path)


def _write_page(result: Result, network: Network, path: Path) -> None:
    module_beside(result, "page").write_page(result, network, path)


_FORMATS = {
    ".csv": _Format("table", write_csv),
    ".xlsx": _Format("table", write_workbook, "excel", "xlsxwriter"),
    ".json": _Format("table", write_json),
    ".geojson": _Format("layer", write_geojson),
    ".gpkg": _Format("layer", write_geopackage, "gis", "pyogrio"),
    ".png": _Format("figure", _write_figure, "plot", "matplotlib"),
    ".svg": _Format("figure", _write_figure, "plot", "matplotlib"),
    ".html": _Format("page", _write_page, "plot", "jinja2"),
}
_REFUSALS = {
    "layer": "a {} file holds results for each link or node, as importance and isolation give",
    "figure": "this command draws no figure",
    "page": "only relnet report writes a page",
}
_GMNS_TABLES = ("link.csv", "node.csv", "geometry.csv", "config.csv")
_drafts: set[Path] = set()
"""Those that are being written."""


class Destination:
    def __init__(self, path: Path, inputs: list[Path], gives: type[Result]) -> None:
        """Refuse a file that can't be written, before any time is spent on the result."""
        self._path, suffix = path, path.suffix.lower()
        if suffix not in _FORMATS:
            endings = ", ".join(_FORMATS)
            raise InputError(f"--out: found {path}, expected a name ending in {endings}.")
        self._format = _FORMATS[suffix]
        if self._format.form not in gives._forms:
            *others, last = (name for name, each in _FORMATS.items() if each.form in gives._forms)
            reason = _REFUSALS[self._format.form].format(suffix)
            raise InputError(f"--out: {reason}. For this one, use {', '.join(others)} or {last}.")
        if not os.path.isdir(path.parent) or (os.path.exists(path) and not os.path.isfile(path)):  # noqa: PTH110, PTH112, PTH113
            raise InputError(f"--out: {path} is not a file in a folder that exists.")
        if any(_is_read(path, each) for each in inputs):
            raise InputError(f"--out: {path} is one of the inputs. Choose another name.")
        if self._format.library:
            with needs_extra(self._format.extra, f"Writing a {suffix} file"):
                import_module(self._format.library)
        try:
            if path.exists():
                # This fails for a file that is read-only, or on Windows open in Excel.
                path.open("r+b").close()
            (draft := _draft(path)).touch()
            draft.unlink()
        except (OSError, ValueError) as error:
            raise _unwritable(path, error) from None

    @property
    def draws(self) -> bool:
        return self._format.form in ("figure", "page")

    def check_network(self, network: Network) -> None:
        """Refuse a form that needs more than this network has."""
        suffix = self._path.suffix.lower()
        if self._format.form != "layer":
            return
        points = node_points(network)
        if np.isnan(points).all():
            raise InputError(
                f"--out: a {suffix} file needs coordinates, and {network.source} has none. "
                "Give them with --nodes FILE (id, x, y), or use .csv or .png."
            )
        if suffix == ".geojson":
            transform(points[:1], network.crs, WGS84)

    def write(self, result: R, network: Network) -> R:
        """Write the whole file, or leave it as it was. The result gains the writer's warnings."""
        path, draft = self._path, _draft(self._path)
        _drafts.add(draft)
        try:
            notes = self._format.write(result, network, draft)
            with suppress(OSError):
                shutil.copymode(path, draft)
            draft.replace(path.resolve())
        except OSError as error:
            raise _unwritable(path, error) from None
        finally:
            draft.unlink(missing_ok=True)
            _drafts.discard(draft)
        new = (note for note in dict.fromkeys(notes or ()) if note not in result.warnings)
        return replace(result, warnings=(*result.warnings, *new))


def remove_drafts() -> None:
    """For a process that has to end without unwinding."""
    for draft in list(_drafts):
        draft.unlink(missing_ok=True)


def _is_read(path: Path, given: Path) -> bool:
    """Whether it is this input, under any name, or one of the tables of this GMNS folder."""
    for file in (given, *(given / name for name in _GMNS_TABLES)):
        with suppress(OSError, ValueError):
            if path.samefile(file):
                return True
    return False


def _draft(path: Path) -> Path:
    return path.resolve().with_name(f".{os.urandom(6).hex()}{path.suffix.lower()}")


def _unwritable(path: Path, error: Exception) -> InputError:
    return InputError(f"--out: cannot write {path}: {getattr(error, 'strerror', None) or error}.")
