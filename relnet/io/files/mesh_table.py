"""A table with a row for each of Japan's mesh cells: e-Stat's, J-SHIS's or a plain one."""

import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from relnet.geo.mesh import mesh_bounds
from relnet.io.files.encoding import read_bytes
from relnet.io.files.header import NoHeaderError
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_layer import is_layer
from relnet.io.files.read_table import read_table
from relnet.io.files.sources import TableSource, archive_members, split_part, suffix
from relnet.model.errors import InputError
from relnet.model.network import Floats
from relnet.tables.column import Column
from relnet.tables.frames import frame_columns
from relnet.tables.headers import MESH
from relnet.tables.table import Table

# Which cells e-Stat has merged to keep their details secret.
_SECRECY = ("HTKSYORI", "HTKSAKI", "GASSAN")


@dataclass(frozen=True)
class MeshTable:
    table: Table
    """The codes are its column `mesh`."""
    bounds: Floats
    """Each row's west, south, east and north, in degrees."""
    labels: Mapping[str, str]
    """What a second row of headers calls each column, if there is one."""

    @property
    def headers(self) -> list[str]:
        """Those of the columns that may hold values."""
        code = self.table.headers["mesh"]
        return [each for each in self.table.header if each and each not in (code, *_SECRECY)]

    def values(self, header: str, *, signed: bool = False) -> Floats:
        """The numbers under one of `headers`. NaN where there is none, or `*` suppresses it."""
        at, body = self.table.header.index(header), list(self.table.body)
        if body[at].containing("*").any():
            body[at] = Column.of(["" if text == "*" else text for text in body[at]])
        schema = replace(MESH, numeric=("value",))
        table = replace(self.table, schema=schema, body=body, positions={"value": at})
        return table.numbers("value", signed=signed)


def read_mesh_table(source: TableSource, options: ReadOptions) -> MeshTable | None:
    """Read a text table, a sheet or a data frame. None if it has no column of mesh codes."""
    if isinstance(source, str) and suffix(source) == ".zip":
        return _read_zipped(source, options)
    if is_layer(source):
        return None
    if not isinstance(source, str) and not MESH.candidates(list(frame_columns(source)), {}):
        return None
    try:
        table = read_table(source, MESH, options)
    except NoHeaderError:
        return None
    labels = {}
    if len(table) and not table.text("mesh")[0]:
        first = [column[0] for column in table.body]
        if np.isnan(Column.of(first).numbers(".")).all():
            labels = dict(zip(table.header, first, strict=True))
            table = table.take(np.arange(1, len(table)))
    codes = [code.replace("-", "") for code in table.ids("mesh")]
    bounds = mesh_bounds(codes)
    wrong = np.isnan(bounds[:, 0])
    # A header such as CODE may stand over anything.
    if not MESH.recognise(table.headers["mesh"]) and 2 * wrong.sum() >= len(table):
        return None
    table.reject(wrong, "mesh", "a Japanese mesh code, such as 54362387 or 543623872")
    # Codes and numbers read the same in any encoding.
    warnings = tuple(each for each in table.warnings if each.code != "encoding_guessed")
    return MeshTable(
        replace(table.with_columns({"mesh": codes}), warnings=warnings), bounds, labels
    )


def _read_zipped(source: str, options: ReadOptions) -> MeshTable | None:
    """e-Stat gives each table in an archive of its own."""
    path = split_part(source)[0]
    read_bytes(path, 1)
    members = [name for name in archive_members(path) if not name.endswith("/")]
    if len(members) != 1 or suffix(members[0]) not in (".txt", ".csv"):
        return None
    with TemporaryDirectory() as folder, zipfile.ZipFile(Path(path).expanduser()) as archive:
        copy = Path(archive.extract(members[0], folder)).replace(Path(folder, "table.txt"))
        try:
            mesh = read_mesh_table(str(copy), options)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), source)) from None
    return mesh and replace(mesh, table=replace(mesh.table, source=source))
