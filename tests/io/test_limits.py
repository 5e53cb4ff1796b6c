"""Files beyond the stated limits are refused before they cost time or memory."""

import struct
import zipfile

import pytest

import relnet
from relnet import InputError
from relnet.io.files import sources
from relnet.tables import attributes

LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
TOO_MUCH = {
    "entities": ("a.graphml", f'<!DOCTYPE g [<!ENTITY e0 "ha">{LAUGHS}]><graphml>&e10;', "entity"),
    "an outside entity": ("a.graphml", '<!DOCTYPE g [<!ENTITY e SYSTEM "a.txt">]><g/>', "entity"),
    "nested XML": ("a.graphml", "<graphml>" + "<graph><node>" * 100_000, "limit of 100"),
    "nested GML": ("a.gml", "graph [ " * 100_000, "limit of 100"),
    "nested JSON": ("a.geojson", "[" * 100_000, "nested too deeply"),
    "columns": ("a.csv", "from,to" + ",x" * 2000 + "\na,b\n", "2,002 columns; the limit is 2,000"),
    "attributes": (
        "a.gml",
        "graph [" + "".join(f" edge [ source 1 target 2 k{n} 1 ]" for n in range(2001)) + "]",
        "the limit is 2,000",
    ),
    "TNTP columns": (
        "a.tntp",
        "<NUMBER OF LINKS> 1\n~ from to" + " x" * 2000 + "\n1 2\n",
        "2,002 columns; the limit is 2,000",
    ),
    "a long study": ("a.toml", "# note\n" * 150_000, "the limit for a study is 1,000,000"),
    "a nested key": ("a.toml", "a." * 1000 + "a = 1", "limit of 100"),
    "a long number": ("a.toml", "seed = " + "9" * 5000, "not valid TOML"),
    "a long hexadecimal": ("a.toml", "seed = 0x" + "f" * 5000, "not valid TOML"),
    "rows": ("a.csv", "from,to\n" + "a,b\n" * 5_001_000, "the limit is 5,000,000"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_too_much(write, case):
    name, text, message = TOO_MUCH[case]
    with pytest.raises(InputError, match=message):
        relnet.read(write(name, text))


@pytest.mark.parametrize(
    ("name", "row"),
    [("a.csv", '"\n'), ("a.tntp", "x\n"), ("a.graphml", "<edge "), ("a.gml", "edge [ ")],
)
def test_rows_are_counted_before_any_is_parsed(write, monkeypatch, name, row):
    monkeypatch.setattr(attributes, "MAX_ROWS", 10)
    with pytest.raises(InputError, match="has 200 rows; the limit is 10"):
        relnet.read(write(name, row * 200))


def test_rain_records_have_the_limit_on_rows_too(write, monkeypatch):
    monkeypatch.setattr(attributes, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="has 200 rows; the limit is 100"):
        relnet.rain("example:peninsula", rainfall=write("a.csv", "x\n" * 200))


@pytest.mark.parametrize(
    "suffix", ["csv", "tntp", "graphml", "gml", "geojson", "gpkg", "shp", "zip", "xlsx", "inp"]
)
def test_a_file_that_is_too_large(tmp_path, suffix):
    with (tmp_path / f"a.{suffix}").open("wb") as file:
        file.truncate(500_000_001)
    with pytest.raises(InputError, match="limit of 500 MB"):
        relnet.read(tmp_path / f"a.{suffix}")


@pytest.mark.parametrize("name", ["a.xlsx", "a.zip", "a.kmz"])
def test_an_archive_that_unpacks_to_too_much(tmp_path, monkeypatch, name):
    monkeypatch.setattr(sources, "MAX_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(path := tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2_000_000))
    with pytest.raises(InputError, match="unpacks to 2 MB; the limit is 1 MB"):
        relnet.read(path)
    path.write_bytes(path.read_bytes().replace(*(struct.pack("<I", n) for n in (2_000_000, 20))))
    with pytest.raises(InputError, match="can't be unpacked"):
        relnet.read(path)
