import json
import sys

import pytest

import relnet
from relnet.api import output

SLOW = "grid:14x300 -p 0.9 --method exact --time-limit 30"


@pytest.mark.parametrize(
    ("line", "name", "message"),
    [
        (f"reliability {SLOW}", "out.txt", "expected a name ending in .csv"),
        (f"reliability {SLOW}", "nowhere/out.csv", "not a file in a folder that exists"),
        (f"reliability {SLOW}", "x" * 300 + ".csv", "cannot write"),
        (f"reliability {SLOW}", "out.geojson", "results for each link or node"),
        ("compare grid:14x14 -p 0.9", "out.gpkg", "results for each link or node"),
        ("importance example:dodecahedron -p 0.9", "out.gpkg", "needs coordinates"),
    ],
)
def test_a_destination_that_cannot_work_is_refused_first(
    command, tmp_path, monkeypatch, line, name, message
):
    getattr(relnet, line.split()[0])  # Its modules name Control when they are imported.
    monkeypatch.delattr("relnet._core.Control")
    status, out, err = command(*line.split(), "--out", tmp_path / name)
    assert (status, out) == (2, "")
    assert message in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("suffix", "library", "extra"),
    [(".xlsx", "xlsxwriter", "excel"), (".gpkg", "pyogrio", "gis"), (".png", "matplotlib", "plot")],
)
def test_a_missing_extra_is_named_first(command, tmp_path, monkeypatch, suffix, library, extra):
    monkeypatch.setitem(sys.modules, library, None)
    status, _, err = command("importance", "missing.csv", "--out", tmp_path / f"out{suffix}")
    assert status == 2
    assert f'pip install ".[{extra}]"' in err


def test_a_table_of_a_gmns_folder_is_not_replaced(command, tmp_path):
    (file := tmp_path / "link.csv").write_text("link_id,from_node_id,to_node_id\n1,a,b\n")
    status, _, err = command("importance", tmp_path, "-p", 0.9, "--out", file)
    assert (status, "is one of the inputs" in err) == (2, True)


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, fault):
    def half(result, network, path):
        path.write_text("half")
        raise fault

    monkeypatch.setitem(output._FORMATS, ".csv", output._Format("table", half))
    (out := tmp_path / "out.csv").write_text("old")
    with pytest.raises((KeyboardInterrupt, relnet.InputError)):
        relnet.info("grid:2x2", out=out)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "old")]


def test_several_files_are_written_from_one_run(command, tmp_path):
    table, whole = tmp_path / "a.csv", tmp_path / "b.json"
    line = ["isolation", "--out", table, "grid:1x3", "-p", 0.5, "--from", 1, "--out", whole]
    status, out, _ = command(*line, "--out", table)
    assert (status, out.count("Wrote ")) == (0, 2)
    assert json.loads(whole.read_text())["expected_isolated"] == 1.25
    assert len(table.read_text().splitlines()) == 4


def test_one_file_that_is_refused_stops_them_all(tmp_path):
    with pytest.raises(relnet.InputError, match="needs coordinates"):
        relnet.isolation(
            "example:bridge", p=0.5, sources=1, out=[tmp_path / "a.csv", tmp_path / "b.geojson"]
        )
    assert list(tmp_path.iterdir()) == []
