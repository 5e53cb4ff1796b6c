"""Feeds the parsers damaged files: `python -m benches.fuzz PARSER SECONDS [SEED]`.

A file must be read as a sound network or refused with an `InputError`, and quickly. Case N of a
seed is always the same file, and each new kind of failure is printed with the file that caused it.
"""

import itertools
import json
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import relnet
from benches.samples import maps, networks, options, osm

SLOW_SECONDS = 2

PARSERS = networks.SAMPLES | osm.SAMPLES | maps.SAMPLES | options.SAMPLES

_TOKEN = re.compile(rb"[\w.%-]+|[\x80-\xff]+|.", re.DOTALL)
_WORDS = [
    word.encode()
    for word in (
        *("", "0", "-0", "1", "-1", "1e308", "1e-320", "1e999", "nan", "inf", "9" * 400, "1,234"),
        *("91", "181", "1e14", "null", "true", "[]", "{}", "[[]]", '""', "\\ud800", "&#xD800;"),
        *(
            "&a;",
            "é",
            "橋",
            "１",
            "²",
            "٣",
            "°",
            "..",
            "*",
            "#",
            "/",
            "R/1",
            "\n",
            "\r",
            "\t",
            "\0",
        ),
        *" ,;\"'[]<>%=",
    )
]


def damaged(data: bytes, chance: random.Random) -> bytes:
    """One slip: mostly of a word, so that the file stays nearly right and is read far."""
    tokens = _TOKEN.findall(data) or [b""]
    words = [at for at, token in enumerate(tokens) if token[:1].isalnum()] or [0]
    numbers = [at for at in words if tokens[at][:1].isdigit()] or words
    at = chance.choice(chance.choice([range(len(tokens)), words, numbers]))
    stop = at + chance.randint(1, 30)
    match chance.randrange(12):
        case 0:
            del tokens[at:stop]
        case 1:
            tokens[at:at] = tokens[at:stop] * chance.choice([1, 1, 2, 300])
        case 2:
            tokens[at] = chance.randbytes(chance.randint(1, 3))
        case 3:
            lines = data.split(b"\n")
            lines.insert(chance.randrange(len(lines)), lines.pop(chance.randrange(len(lines))))
            return b"\n".join(lines[: chance.choice([None, -1])])
        case 4:
            if chance.random() < 0.5:
                return data.decode(errors="replace").encode(
                    chance.choice(["utf-16", "cp932"]), "replace"
                )
            del tokens[at:]
        case 5:
            tokens.insert(at, chance.choice(_WORDS))
        case 6 | 7 | 8:
            tokens[at] = tokens[chance.choice(numbers if at in numbers else words)]
        case _:
            tokens[at] = chance.choice(_WORDS)
    return b"".join(tokens)


def overwritten(data: bytes, chance: random.Random) -> bytes:
    """One slip in a binary file. Its length mostly stays, so that its offsets hold."""
    at = chance.randrange(len(data) + 1)
    if chance.random() < 0.05:
        return data[:at]
    near = bytes(byte ^ 1 << chance.randrange(8) for byte in data[at : at + 1])
    new = chance.choice([near, near, b"\0", b"\x7f", b"\xff" * 4, chance.randbytes(2)])
    return data[:at] + new + data[at + len(new) :]


def check(network: relnet.Network) -> None:
    """What every analysis and every writer takes for granted."""
    nodes, links = network.nodes, network.links
    assert len(set(nodes.ids)) == len(nodes), "node ids repeat"
    assert len(set(links.ids)) == len(links) > 0, "link ids repeat"
    assert "" not in (*nodes.ids, *links.ids), "an id is empty"
    assert links.ends.max() < len(nodes), "a link has no node"
    assert np.array_equal(np.isnan(links.p), np.isnan(links.q)), "p without q"
    assert not ((links.p < 0) | (links.q < 0) | (abs(links.p + links.q - 1) > 1e-8)).any(), "p + q"
    assert not (links.length < 0).any(), "a negative length"
    assert not np.isinf([nodes.x, nodes.y]).any(), "an infinite coordinate"
    assert all(line is None or np.isfinite(line).all() for line in links.geometry), "a bad line"
    assert all(len(cells) == len(links) for cells in links.columns.values()), "a short column"
    if network.hazard:
        assert not np.isinf(network.hazard.shown).any(), "an infinite intensity"
    assert not np.isinf(nodes.population).any(), "an infinite population"
    json.dumps(relnet.info(network).to_dict(), ensure_ascii=False, allow_nan=False).encode()


@dataclass
class Tally:
    read: int = 0
    refused: int = 0
    failures: dict[str, str] = field(default_factory=dict)
    """For each kind of failure, the first case."""


def fuzz(parser: str, cases: Iterator[int] | range, seed: int = 0) -> Tally:
    """Run these cases. Case 0 is the undamaged files, which must be read."""
    originals, read = PARSERS[parser]
    texts = {name: text.encode() for name, text in originals.items() if isinstance(text, str)}
    sound = {name: make() if callable(make) else texts[name] for name, make in originals.items()}
    tally = Tally()
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="error"):
        folder = Path(name)
        for case in cases:
            chance = random.Random(f"{parser} {seed} {case}")
            files = dict(sound)
            victim = chance.choice(list(files))
            slip = damaged if victim in texts else overwritten
            for _ in range(chance.choice([1, 1, 2, 3, 6]) if case else 0):
                files[victim] = slip(files[victim], chance)[:100_000]
            for file, data in files.items():
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / file).write_bytes(data)
            start, failure = time.process_time(), None
            try:
                check(read(folder, list(files)))
                tally.read += 1
            except Exception as error:
                if isinstance(error, relnet.InputError) and case:
                    tally.refused += 1
                else:
                    frames = traceback.extract_tb(error.__traceback__)
                    ours = [frame for frame in frames if "relnet" in Path(frame.filename).parts]
                    where = (ours or frames)[-1]
                    failure = (
                        f"{type(error).__name__} at {Path(where.filename).name}:{where.lineno}"
                    )
                    detail = str(error)[:200]
            if case and time.process_time() - start > SLOW_SECONDS:
                failure, detail = "slow", ""
            if failure:
                shown = f"case {case}: {detail}\n  {victim}: {files[victim][:1500]!r}"
                tally.failures.setdefault(failure, shown)
    return tally


def main(parser: str, seconds: str, seed: str = "0") -> int:
    """The seconds are of CPU time, so a busy machine does not shorten the run."""
    cpu = time.process_time()
    deadline = cpu + float(seconds)
    cases = itertools.takewhile(lambda _: time.process_time() < deadline, itertools.count())
    tally = fuzz(parser, cases, int(seed))
    for failure, case in tally.failures.items():
        print(f"{failure}, {case}")
    print(
        f"{parser}, seed {seed}: {tally.read:,} read, {tally.refused:,} refused, "
        f"{len(tally.failures)} kinds of failure, {time.process_time() - cpu:.0f} s of CPU"
    )
    return int(bool(tally.failures))


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in PARSERS:
        sys.exit(f"Usage: python -m benches.fuzz {'|'.join(PARSERS)} SECONDS [SEED]")
    sys.exit(main(*sys.argv[1:]))
