"""What lies under the roads on every map: the background, the hazard and the districts."""

import base64
import io
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from relnet.commands.hazard.ground import affordable_cells, read_intensities
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.maps.layers import Layer, Symbol, class_label
from relnet.commands.report.page.maps.shapes import Sheet, simplified
from relnet.geo.crs import transform
from relnet.geo.geometry import lines_of, node_points
from relnet.model.errors import InputError
from relnet.model.lines import Lines
from relnet.model.network import Floats
from relnet.render.lay_numbers import exactly
from relnet.render.maps.colours import BORDER, LAND, OUTLINE, PALE_GROUND, Shade, even_shading

_CELLS = 1100
"""Across the picture of the hazard."""
_WIDE, _WIDE_OPACITY = 0.15, 0.6
"""A hazard that covers more than this share of its picture lets what is under it show."""
_MOST_BENDS = 50_000
"""Of the background, and of the districts."""


@dataclass
class Ground:
    shapes: list[dict[str, Any]] = field(default_factory=list)
    """From the lowest up: the attributes of an SVG image or path, in the sheet's coordinates."""
    legend: list[Layer] = field(default_factory=list)
    district_points: dict[str, Floats] = field(default_factory=dict)
    """Where to write each one's name, on the sheet."""
    notes: list[str] = field(default_factory=list)


def ground(page: PageContext, sheet: Sheet, view: tuple[Floats, Floats]) -> Ground:
    """A diagram has none."""
    network, found, project = page.network, Ground(), sheet.drawing.project
    if not project:
        return found
    if background := network.background:
        for lines, fill in zip(background, (LAND, "none"), strict=True):
            path = _path(lines.mapped(project).mapped(sheet))
            found.shapes.append({"d": path, "fill": fill, "stroke": OUTLINE, "class": "background"})
    if network.hazard:
        try:
            _add_hazard(found, page, sheet, view)
        except InputError:
            found.notes.append(page.words("map.hazard_not_drawn"))
    if network.districts:
        _add_districts(found, page, sheet)
    return found


def _add_hazard(
    found: Ground, page: PageContext, sheet: Sheet, view: tuple[Floats, Floats]
) -> None:
    """The picture fills a frame of any usual shape around the first view."""
    network, (low, high) = page.network, view
    assert network.hazard
    width, height = high - low
    half = 0.6 * np.array([max(width, 1.7 * height), max(height, width)])
    low, high = (low + high) / 2 - half, (low + high) / 2 + half
    columns, rows = np.ceil(affordable_cells(network.hazard, _CELLS) * half / half.max())
    x = low[0] + (np.arange(columns) + 0.5) * 2 * half[0] / columns
    y = high[1] - (np.arange(rows) + 0.5) * 2 * half[1] / rows
    near = np.nanmedian(node_points(network), axis=0)
    # Whole rows at a time would take several times the memory.
    centres = np.concatenate(
        [
            sheet.drawing.unproject(np.dstack(np.meshgrid(x, some)).reshape(-1, 2), near)
            for some in np.array_split(y, 8)
        ]
    )
    if not (classes := even_shading(read_intensities(network, centres))):
        return
    cells = np.zeros(len(centres), dtype=np.uint8)
    for each in classes:
        cells[each.members] = each.step + 1
    left, top, right, bottom = sheet.box(low, high)
    frame = {"x": left, "y": top, "width": right - left, "height": bottom - top}
    picture = _png(cells.reshape(len(y), len(x)))
    opacity = _WIDE_OPACITY if np.mean(cells > 0) > _WIDE else 1
    style = {"preserveAspectRatio": "none", "opacity": opacity}
    found.shapes.append({"href": picture, **style, **frame})
    colours = [f"{colour}{round(255 * opacity):02x}" for colour in PALE_GROUND]
    found.legend.append(_hazard_legend(page, classes, colours))


def _png(cells: np.typing.NDArray[np.uint8]) -> str:
    from PIL import Image

    image, file = Image.fromarray(cells), io.BytesIO()
    image.putpalette(b"\0\0\0" + b"".join(bytes.fromhex(colour[1:]) for colour in PALE_GROUND))
    image.save(file, "PNG", transparency=0)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def _hazard_legend(page: PageContext, classes: list[Shade], colours: list[str]) -> Layer:
    words, hazard = page.words, page.network.hazard
    assert hazard
    measure = hazard.measures[0]
    label = measure._replace(name=words.term("measure", measure.name)).label
    if not label and [(each.low, each.high) for each in classes] == [(1, 1)]:
        return Layer("", [Symbol("area", words("map.hazard_area"), colours[-1], [])])
    kind = "fields" if hazard.are_fields else "periods" if len(hazard) > 1 else ""
    notes = words("list.comma").join(filter(None, (label, kind and words(f"map.hazard_{kind}"))))
    symbols = [
        Symbol("area", class_label(page, each, exactly), colours[each.step], []) for each in classes
    ]
    return Layer(
        words("map.hazard_of", notes=notes) if notes else words("map.hazard"), symbols[::-1]
    )


def _add_districts(found: Ground, page: PageContext, sheet: Sheet) -> None:
    import shapely

    districts, project = page.network.districts, sheet.drawing.project
    assert districts
    assert project
    into_network = partial(transform, source=districts.crs, target=page.network.crs)
    polygons = shapely.transform(
        shapely.from_wkb(districts.polygons), lambda points: sheet(project(into_network(points)))
    )
    left, top, right, bottom = sheet.box(*sheet.drawing.box())
    near = shapely.intersects(shapely.envelope(polygons), shapely.box(left, top, right, bottom))
    path = _path(lines_of(shapely.get_rings(polygons[near])))
    found.shapes.append({"d": path, "fill": "none", "stroke": BORDER, "class": "district"})
    found.legend.append(Layer("", [Symbol("border", page.words("districts.name"), BORDER, [])]))
    for at in np.argsort(-shapely.area(polygons), kind="stable").tolist():
        name = districts.names[districts.owners[at]]
        if near[at] and name not in found.district_points:
            inside = shapely.point_on_surface(polygons[at])
            found.district_points[name] = shapely.get_coordinates(inside).ravel()


def _path(lines: Lines) -> str:
    """In SVG's words."""
    lines = simplified(lines, _MOST_BENDS)
    parts = (np.diff(line, axis=0, prepend=0).astype(np.int64) for line in lines.arrays())
    return "".join(
        f"M{part[0, 0]} {part[0, 1]}l" + " ".join(map(str, part[1:].ravel().tolist()))
        for part in parts
        if len(part) > 1 and part[1:].any()
    )
