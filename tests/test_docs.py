"""Runs every command and snippet of the manual, and the example in each command's help."""

import re
import shlex
from pathlib import Path

import pytest

from relnet.cli import COMMANDS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def run_line(line, command, monkeypatch):
    program, *arguments = shlex.split(line, comments=True) or [""]
    if program == "cd" and Path(arguments[0]).is_dir():
        monkeypatch.chdir(arguments[0])
    elif program in ("relnet", ".venv/bin/relnet"):
        status, _, errors = command(*arguments)
        assert status == 0, f"{line}\n{errors}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_runs_from_top_to_bottom(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, file, body in FENCE.findall(page.read_text(encoding="utf-8")):
        assert language, f"say what this block is:\n{body}"
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)
        elif language == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                run_line(line, command, monkeypatch)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_in_the_help_runs(name, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, _ = command(name, "--help")
    example = re.search(r"Example: (.*?)\n\s*\n", out, re.DOTALL)
    assert (status, bool(example)) == (0, True)
    for line in example[1].split("&&"):
        assert line.split()[0] == "relnet"
        run_line(" ".join(line.split()), command, monkeypatch)
