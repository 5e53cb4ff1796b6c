"""A short run of the fuzzer. What longer runs find is kept among each format's tests."""

import runpy
from pathlib import Path

import pytest

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parents[2])
    FUZZER = runpy.run_module("benches.fuzz")


@pytest.mark.parametrize("parser", FUZZER["PARSERS"])
def test_a_damaged_file_is_read_soundly_or_refused(parser):
    tally = FUZZER["fuzz"](parser, range(80))
    assert not tally.failures
    assert min(tally.read, tally.refused) > 3
