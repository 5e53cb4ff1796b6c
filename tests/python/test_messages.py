"""Messages name arguments in Python, and results show their warnings and their progress."""

import ast
import pickle
import re
from pathlib import Path

import pytest
from jupyter_client.manager import run_kernel

import relnet
from relnet import InputError
from relnet.api.signature import options_of, takes_network
from relnet.model.notices import catalogue
from relnet.model.wording.arguments import SWITCHES, with_arguments
from relnet.model.wording.checks import keyword

FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
APART = [("a", "b", 0.9), ("c", "d", 0.9)]


def all_options():
    functions = filter(takes_network, (getattr(relnet, name) for name in relnet.__all__))
    return [option for each in functions for option in options_of(each).values()]


def messages():
    """The notices, and the texts in the source that can reach a caller in Python."""
    yield from (text for code, text in catalogue("en").items() if code != "minor_warnings")
    for file in Path(relnet.__file__).parent.rglob("*.py"):
        if {"cli", "figure.py", "terminal", "terminal.py", "page", "wording"}.isdisjoint(
            file.parts
        ):
            nodes = list(ast.walk(ast.parse(file.read_bytes())))
            docs = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = (node for node in nodes if isinstance(node, ast.Constant) and node not in docs)
            yield from (node.value for node in texts if isinstance(node.value, str))


def test_every_flag_in_a_message_becomes_an_argument_that_exists():
    texts = list(messages())
    flags = {flag for text in texts for flag in FLAG.findall(text)}
    assert len(flags) > 80
    assert set(map(keyword, flags)) <= {option.name for option in all_options()}
    assert [text for text in texts if FLAG.search(with_arguments(text, list))] == []
    assert {option.name for option in all_options() if option.types == (bool,)} == SWITCHES


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("--to needs --from or --facilities.", "targets= needs sources= or facilities=."),
        ("--top: found 0.", "top: found 0."),
        ("Use -p 0.9, or --default-p 1.", "Use p=0.9, or default_p=1."),
        ("Use --rows links --one-way to", "Use rows='links', one_way=True to"),
        ("give --between A B, or --closed FILE", "give between=(A, B), or closed=FILE"),
        ("--column from=a --column to=b.", "columns={'from': 'a', 'to': 'b'}."),
        ("--column 'speed=top (mph)'.", "columns={'speed': 'top (mph)'}."),
        ("It can't: 'a --to b', \"it's --to\"", "It can't: 'a --to b', \"it's --to\""),
        ("old--crs.csv and /a/--crs", "old--crs.csv and /a/--crs"),
    ],
)
def test_the_rewording(flags, arguments):
    assert with_arguments(flags, list) == arguments


def test_python_names_arguments_and_the_command_line_flags(command, write):
    file = write("roads.csv", "from,to,p\na,b,0.9\nc,d,0.9\n")
    with pytest.raises(InputError, match="needs sources= or facilities="):
        relnet.isolation(file)
    assert "needs --from or --facilities" in command("isolation", file)[2]
    (warning,) = relnet.reliability(file).warnings
    assert "largest_component=True keeps" in warning
    assert pickle.loads(pickle.dumps(warning)).code == "separate_components"
    assert "--largest-component keeps" in command("reliability", file, "--json")[1]


def test_the_reason_why_a_method_has_no_answer_is_reworded():
    (run,) = relnet.compare("grid:2x2", p=0.9, methods="estimate", replicates=1).rows
    assert run.reason.startswith("replicates: a standard error needs")


def test_the_results_within_a_result_are_reworded_too():
    result = relnet.report(APART, between=("a", "d"))
    assert "largest_component=True" in result.importance.warnings[0]


def test_a_network_read_earlier_repeats_no_warning(write):
    network = relnet.read(write("roads.csv", "from,to,p\na,b,0.9\n"), default_p=0.5)
    assert network.warnings[0].startswith("default_p= has no effect")
    assert relnet.reliability(network, default_p=0.5).warnings == network.warnings


def test_the_users_own_text_is_never_reworded(write):
    file = write("it's --crs roads.csv", "from,to\nx --to y,b -p c\n")
    with pytest.raises(InputError) as caught:
        relnet.reliability(file)
    assert str(caught.value).startswith(
        f"{file} gives no probability for 1 of its 1 link: 1 (x --to y - b -p c). Use p=0.9"
    )
    with pytest.raises(InputError, match="has no node '--from'"):
        relnet.reliability(file, p=0.9, sources="--from")
    nodes = write("a --nodes b.csv", "id\nx --to y\nb -p c\n--one-way\n")
    (warning,) = relnet.read(file, nodes=nodes).warnings
    assert warning.startswith(f"{nodes} lists 1 node that no link reaches: '--one-way'.")
    assert warning.endswith("largest_component=True drops it.")


def test_a_result_shows_its_warnings_and_text_stays_text():
    result = relnet.isolation(APART, sources="a", nodes={"<script>": 5, "a": 2})
    assert all(f"\nWarning: {each}" in repr(result) for each in result.warnings)
    page = result._repr_html_()
    assert page.count("<b>Warning:</b>") == len(result.warnings) > 0
    assert ("<script>" in page, page.count("&lt;script&gt;") > 1) == (False, True)
    assert len(repr(relnet.importance("grid:1x500", p=0.9))) < 500


def test_a_notebook_shows_progress_and_then_clears_it():
    code = (
        "import relnet; relnet.reliability('grid:2x2', p=0.9)\n"
        "relnet.reliability('grid:30x30', p=0.7, method='monte-carlo', precision=0, time_limit=2)"
    )
    outputs = []
    with run_kernel() as kernel:
        kernel.execute_interactive(code, timeout=60, output_hook=outputs.append)
    shown = [(each["msg_type"], each["content"].get("data", {})) for each in outputs]
    pages = [(kind, data["text/html"]) for kind, data in shown if data]
    assert [kind for kind, _ in pages].count("display_data") == 1
    assert "<progress value=" in pages[-3][1]
    assert pages[-2] == ("update_display_data", "")
    assert (pages[-1][0], "unreliability" in pages[-1][1]) == ("execute_result", True)
