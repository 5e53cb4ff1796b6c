import json

import pytest


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file, and gives its name."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write


@pytest.fixture
def layer(write):
    """Writes GeoJSON from (coordinates, properties), in metres east and north of a point in Japan
    unless `crs` says otherwise.
    """

    def layer(*features, name="roads.geojson", crs="EPSG:6675"):
        def feature(coordinates, properties):
            depth = len(json.dumps(coordinates)) - len(json.dumps(coordinates).lstrip("["))
            kind = ("Point", "LineString", "MultiLineString")[depth - 1]
            geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
            return {"type": "Feature", "properties": properties, "geometry": geometry}

        document = {"type": "FeatureCollection", "features": [feature(*each) for each in features]}
        if crs:
            document["crs"] = {"type": "name", "properties": {"name": crs}}
        return write(name, json.dumps(document))

    return layer
