"""An OpenStreetMap extract, with all that is taken from one."""

import tempfile
from pathlib import Path

import relnet
from benches.samples import Samples

EXTRACT = """<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">
<node id="1" lon="137" lat="36"/><node id="2" lon="137.002" lat="36"/>
<node id="3" lon="137.003" lat="36"/>
<node id="4" lon="137.005" lat="36.001"><tag k="barrier" v="gate"/><tag k="access" v="yes"/></node>
<node id="5" lon="137.005" lat="36.004"/><node id="6" lon="137.001" lat="36.004"/>
<node id="7" lon="137.0051" lat="36.0041"><tag k="place" v="village"/><tag k="name" v="岬"/>
<tag k="population" v="1,200"/></node>
<node id="8" lon="137.001" lat="36.001"/><node id="9" lon="137.0012" lat="36.001"/>
<node id="10" lon="137.001" lat="36.0012"><tag k="amenity" v="hospital"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="ref" v="8;9"/>
<tag k="maxspeed" v="30 mph"/><tag k="lanes" v="2"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="bridge" v="yes"/>
<tag k="layer" v="1"/><tag k="bridge:name" v="Long"/><tag k="maxspeed" v="50"/></way>
<way id="3"><nd ref="3"/><nd ref="4"/><nd ref="5"/><tag k="highway" v="tertiary"/>
<tag k="tunnel" v="yes"/><tag k="oneway" v="-1"/></way>
<way id="4"><nd ref="5"/><nd ref="6"/><tag k="route" v="ferry"/><tag k="motor_vehicle" v="yes"/>
<tag k="duration" v="01:30"/></way>
<way id="5"><nd ref="6"/><nd ref="1"/><nd ref="99"/><tag k="highway" v="residential"/>
<tag k="junction" v="roundabout"/></way>
<way id="6"><nd ref="8"/><nd ref="9"/><nd ref="10"/><nd ref="8"/></way>
<relation id="1"><member type="way" ref="6" role="outer"/><member type="node" ref="9" role=""/>
<tag k="type" v="multipolygon"/><tag k="amenity" v="hospital"/><tag k="name" v="H"/></relation>
</osm>"""


def _pbf() -> bytes:
    """Not compressed, or a checksum would catch every slip."""
    import osmium

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "a.osm.pbf")
        with osmium.SimpleWriter(osmium.io.File(str(file), "pbf,pbf_compression=none")) as writer:
            osmium.apply(osmium.io.FileBuffer(EXTRACT.encode(), "osm"), writer)
        return file.read_bytes()


def _read(folder: Path, names: list[str]) -> relnet.Network:
    return relnet.read(
        folder / names[0],
        facilities="osm:hospital",
        settlements="osm:places",
        assets=["osm:bridges", "osm:tunnels"],
        default_asset_p=0.9,
        default_p=1,
    )


SAMPLES: Samples = {"osm": ({"a.osm": EXTRACT}, _read), "pbf": ({"a.osm.pbf": _pbf}, _read)}
