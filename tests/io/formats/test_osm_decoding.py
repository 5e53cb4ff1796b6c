"""Decoding an extract. The small ones are made up, and pyosmium is the independent reader."""

import _thread
import gzip
import random
import threading
import time
from pathlib import Path

import numpy as np
import osmium
import pytest

import relnet
from relnet import InputError
from relnet.io.formats.osm import extract
from relnet.io.formats.osm.extract import read_extract

NODES = '<node id="1" lon="1" lat="2"/><node id="2" lon="1.001" lat="2"/>'
WAY = '<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="road"/></way>'
RELATION = (
    '<relation id="9"><member type="way" ref="7" role=""/><member type="relation" ref="5" role=""/>'
    '<member type="relation" ref="6" role=""/><tag k="amenity" v="clinic"/></relation>'
)


@pytest.fixture
def pbf(write, tmp_path):
    def pbf(options):
        text = write("a.osm", f'<osm version="0.6">{NODES}{WAY}{RELATION}</osm>')
        file = tmp_path / "a.osm.pbf"
        with osmium.SimpleWriter(osmium.io.File(str(file), f"pbf,{options}")) as writer:
            osmium.apply(text, writer)
        return file

    return pbf


def test_a_real_extract_is_read_as_libosmium_reads_it(data):
    file = str(data / "osm" / "helsinki.osm.pbf")
    ways = read_extract(file).ways
    keyed = (
        osmium.FileProcessor(file).with_locations().with_filter(osmium.filter.KeyFilter("highway"))
    )
    row_of = {id_: row for row, id_ in enumerate(ways.ids.tolist())}
    compared = 0
    for way in filter(lambda each: each.is_way(), keyed):
        row = row_of[way.id]
        points = [(n.lon, n.lat) if n.location.valid() else (np.nan, np.nan) for n in way.nodes]
        assert ways.tags[row] == {key: value.strip() for key, value in way.tags}
        assert np.array_equal(ways.lines[row], points, equal_nan=True)
        compared += 1
    assert compared == sum("highway" in tags for tags in ways.tags) > 1000


@pytest.mark.parametrize("options", ["pbf_dense_nodes=false", "pbf_compression=none"])
def test_every_layout_of_blocks(pbf, options):
    network = relnet.read(pbf(options), facilities="osm:clinic")
    assert (network.nodes.ids[-1], network.nodes.x[-1]) == ("relation/9", 1.0005)


def test_a_damaged_file_gets_an_error_and_no_panic(pbf, capfd):
    file = pbf("pbf_compression=none")
    whole, draw = file.read_bytes(), random.Random(1)
    types = b"\x52\x03\x01\x02\x02"
    assert whole.count(types) == 1
    for damaged in (b"", whole + b"\0\0", whole[:-3], whole.replace(types, types[:-1] + b"\x09")):
        file.write_bytes(damaged)
        with pytest.raises(InputError, match="truncated, damaged"):
            relnet.read(file, facilities="osm:clinic")
    refused = 0
    for _ in range(300):
        at = draw.randrange(len(whole))
        file.write_bytes(whole[:at] + draw.randbytes(1) + whole[at + 1 :])
        try:
            read_extract(str(file), [("amenity", "clinic")])
        except InputError:
            refused += 1
    assert refused > 50
    assert not capfd.readouterr().err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<html></html>", "it is <html>"),
        (f"<osm>{NODES}{WAY}", "ends before"),
        ('<!DOCTYPE osm [<!ENTITY a "b">]><osm/>', "declares an entity"),
        ('<osm><node id="x" lon="1" lat="2"/></osm>', "found the id"),
        ('<osm><node id="1" lon="1" lat="200"/></osm>', "node 1 has no valid"),
        (f"<osm>{NODES}{WAY}<remark>runtime error: Query timed out</remark></osm>", "timed out"),
    ],
)
def test_bad_xml_names_its_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        relnet.read(write("a.osm", text))


def test_what_editors_and_overpass_write(write):
    deleted = WAY.replace('id="7"', 'id="8" action="delete"')
    assert relnet.read(write("a.osm", f"<osm>{NODES}{WAY}{deleted}</osm>")).links.ids == ("7",)
    located = WAY.replace('"1"', '"1" lon="1" lat="2"').replace(
        '"2"/><tag', '"2" lon="3" lat="4"/><tag'
    )
    assert relnet.read(write("b.osm", f"<osm>{located}</osm>")).nodes.x.tolist() == [1, 3]


def test_ctrl_c_stops_the_reading(write):
    """Whole, the file would take many seconds."""
    block = gzip.compress(b"<note/>" * 1_000_000)
    file = Path(write("long.osm.gz", gzip.compress(b"<osm>") + block * 1000))
    threading.Timer(0.2, _thread.interrupt_main).start()
    start = time.perf_counter()
    with pytest.raises(KeyboardInterrupt):
        read_extract(str(file))
    assert time.perf_counter() - start < 20


@pytest.mark.parametrize(
    ("start", "piece", "message"),
    [
        (b"<osm>", b"<!--" + b" " * 999_993 + b"-->", "100 MB of text packed"),
        (b'<osm><way id="1">', b"<!--" + b" " * 999_993 + b"-->", "50 MB in one element"),
    ],
    ids=["the file", "one way"],
)
def test_xml_that_unpacks_to_too_much(write, start, piece, message):
    file = write("a.osm.gz", gzip.compress(start) + gzip.compress(piece) * 200)
    with pytest.raises(InputError, match=message):
        relnet.read(file)


def test_a_block_that_names_a_long_text_over_and_over(write):
    def field(number, data):
        size, head = len(data), [number << 3 | 2]
        while size > 127:
            head, size = [*head, size & 127 | 128], size >> 7
        return bytes([*head, size]) + data

    texts = b"".join(field(1, text) for text in (b"", b"highway", b"x" * 100_000))
    way = b"\x08\x01" + field(2, b"\x01" * 3000) + field(3, b"\x02" * 3000)
    blob = field(1, field(1, texts) + field(2, field(3, way)))
    size = field(0, blob)[1 : -len(blob)]
    header = field(1, b"OSMData") + b"\x18" + size
    with pytest.raises(InputError, match="200 MB of tags in one block"):
        relnet.read(write("a.osm.pbf", len(header).to_bytes(4) + header + blob))


def test_the_nodes_of_all_blocks_count(pbf, monkeypatch):
    monkeypatch.setattr(extract, "MAX_NODES", 1)
    with pytest.raises(InputError, match="million nodes, which is the limit"):
        relnet.read(pbf("pbf_compression=zlib"))
