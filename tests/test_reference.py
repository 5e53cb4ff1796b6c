"""The reference's table of options comes from the declarations. Run this file to rewrite it."""

import re
from pathlib import Path

import relnet
from relnet.api.options import GROUPS
from relnet.api.signature import OWN
from relnet.cli import COMMANDS
from relnet.cli.parameters import explanation, options_for
from relnet.model.wording.checks import flag

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
TABLE = re.compile(r"(?<=tests/test_reference.py -->\n).*?(?=<!-- end -->)", re.DOTALL)


def table():
    """One row for each option, or for each of its meanings. The shared ones come first."""
    takers = {}
    for name in COMMANDS:
        for option in options_for(getattr(relnet, name)):
            if not option.positional:
                meaning = re.sub(r"--[\w-]+", r"`\g<0>`", explanation(option))
                takers.setdefault((option.heading, flag(option.name), meaning), []).append(name)
    lines = ["", "| option | for | meaning |", "|---|---|---|"]
    for heading in (*GROUPS, OWN):
        rows = [(*key[1:], names) for key, names in takers.items() if key[0] == heading]
        lines.append(f"| **{'Of single commands' if heading == OWN else heading}** | | |")
        for option, meaning, names in sorted(rows) if heading == OWN else rows:
            lines.append(f"| `{option}` | {audience(names)} | {meaning} |")
    return "\n".join(lines) + "\n\n"


def audience(names):
    others = [name for name in COMMANDS if name not in (*names, "example")]
    if len(others) > len(names):
        return ", ".join(names)
    return "all" + f" but {', '.join(others)}" * bool(others)


def test_the_table_of_options_is_current():
    assert TABLE.search(PAGE.read_text("utf-8"))[0] == table(), f"Run {__file__}."


if __name__ == "__main__":
    PAGE.write_text(TABLE.sub(lambda _: table(), PAGE.read_text("utf-8")), "utf-8")
