import json
import os
import signal
import subprocess
import sys
import threading
import time

import pytest

import relnet


def test_the_report_says_what_the_number_is(command, data):
    file = data / "tntp/berlin-mitte_net.tntp"
    status, out, _ = command("reliability", file, "-p", 0.9, "--between", 354, 136)
    assert status == 0
    assert "0.9515616769 (exact)" in out


def test_json_is_all_that_is_printed(command, tmp_path):
    (file := tmp_path / "apart.csv").write_text("from,to\na,b\nc,d\n")
    status, out, err = command("reliability", file, "-p", 0.9, "--json")
    found = json.loads(out)
    assert (status, found["schema"], found["reliability"]) == (0, 1, 0)
    assert found["network"] == {"nodes": 4, "links": 2}
    assert found["warnings"][0] in err


def test_names_are_not_markup(command, tmp_path):
    (file := tmp_path / "names.csv").write_text("from,to,p\n[bold]a,[/b]:smile:,0.5\n")
    _, out, _ = command("reliability", file, "--from", "[bold]a", "--to", "[/b]:smile:")
    assert "[/b]:smile: can be reached from [bold]a" in out


def test_info(command):
    status, out, _ = command("info", "example:peninsula")
    assert status == 0
    assert "40 nodes, 58 links" in out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("reliability missing.csv", 2, "missing.csv"),
        ("reliability grid:3x3 --bogus", 2, "--bogus"),
        ("reliability grid:3x3 --threads many", 2, "--threads"),
        ("reliability grid:3x3 --column p", 2, "NAME=HEADER"),
        ("reliability grid:30x30 -p 0.9 --method exact --order-effort 1", 3, "--method auto"),
        ("reliability grid:5x5 -p 0.9 --method enumeration --time-limit 0.2", 3, "time limit"),
        ("reliability grid:9x9 -p 0.9 --method enumeration", 3, "2^144"),
    ],
)
def test_a_failure_has_its_status_and_a_message(command, arguments, status, message):
    found, out, err = command(*arguments.split())
    assert (found, out) == (status, "")
    assert message in err


def test_out_never_replaces_an_input(command, tmp_path):
    (file := tmp_path / "roads.csv").write_text("from,to,p\na,b,0.5\n")
    assert command("reliability", file, "--out", file)[0] == 2
    assert command("reliability", file, "--out", tmp_path / "result.json")[0] == 0
    assert json.loads((tmp_path / "result.json").read_text())["reliability"] == 0.5
    assert file.read_text() == "from,to,p\na,b,0.5\n"


LONG_COMMANDS = [
    "reliability grid:14x300 -p 0.9 --method exact",
    "reliability grid:5x5 -p 0.9 --method enumeration",
    "reliability grid:50x50 -p 0.9 --method monte-carlo --time-limit 600",
    "reliability grid:50x50 -p 0.9 --time-limit 600 --precision 0",
    "compare grid:30x30 -p 0.9 --time-limit 600",
    "importance grid:50x50 -p 0.9 --between 1 2500 --time-limit 600 --precision 0",
    "isolation grid:50x50 -p 0.9 --from 1 --time-limit 600 --precision 0",
    "matrix grid:50x50 -p 0.9 --places 1 50 2500 --time-limit 600 --precision 0",
    "partition grid:100x100 --parts 8 --time-limit 600",
    "damage example:capacity-23 --between 1 23 --samples 10000000",
    "grade example:capacity-23 --between 1 23 --samples 10000000",
    "cuts grid:60x60 --between 1 3600 --default-capacity 1 --top 10000 --time-limit 600",
    "plan example:peninsula --from Minato --budget 600 --samples 10000000 --time-limit 600",
    "report grid:50x50 -p 0.9 --from 1 --time-limit 600 --precision 0",
]


@pytest.mark.parametrize("arguments", LONG_COMMANDS)
def test_ctrl_c_ends_a_command_and_leaves_no_file(arguments, tmp_path):
    script = "import sys, relnet.cli.app; print(flush=True); sys.exit(relnet.cli.main())"
    out = tmp_path / ("page.html" if arguments.startswith("report") else "result.json")
    line = [sys.executable, "-c", script, *arguments.split(), "--out", out]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        time.sleep(0.7)
        process.send_signal(signal.SIGINT)
        try:
            assert process.communicate(timeout=10)[1] == b"Interrupted.\n"
        finally:
            process.kill()
    assert process.returncode == 130
    assert not list(tmp_path.iterdir())


def test_the_call_after_ctrl_c_works():
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        relnet.reliability("grid:50x50", p=0.9, method="monte-carlo", time_limit=60)
    assert relnet.reliability("grid:1x2", p=0.9).reliability == 0.9


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory in use")
def test_a_network_too_large_for_the_memory_limit_is_refused(tmp_path):
    options = ["-p", "0.9", "--memory-limit", "300MB", "--out", tmp_path / "result.json"]
    line = [sys.executable, "-m", "relnet", "reliability", "grid:1000x1000", *options]
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (3, "", [])
    assert done.stderr.endswith("more than 450 MB in all. Raise --memory-limit.\n")


def test_a_side_table_keeps_its_warnings(tmp_path):
    (file := tmp_path / "plan.csv").write_text("id,year\n1,1\nid,year\n2,2\n")
    found = relnet.plan("example:upgrade-12", budget=4, evaluate=file, evaluations=10)
    assert "repeats the header" in found.warnings[0]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory in use")
def test_the_memory_limit_ends_a_library_that_cannot_be_stopped(tmp_path):
    script = """
import signal, sys, threading
import relnet.api.output, relnet.cli
def endless(result, network, draft):
    draft.write_text("half")
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)
    held = b"x" * 500_000_000
    threading.Event().wait()
relnet.api.output._FORMATS[".csv"] = relnet.api.output._Format("table", endless)
sys.exit(relnet.cli.main())
"""
    options = ["grid:2x2", "--memory-limit", "300MB", "--out", tmp_path / "a.csv"]
    line = [sys.executable, "-c", script, "info", *options]
    done = subprocess.run(line, capture_output=True, text=True, timeout=60)
    assert (done.returncode, list(tmp_path.iterdir())) == (3, [])
    assert done.stderr.endswith("more than 450 MB in all. Raise --memory-limit.\n")
