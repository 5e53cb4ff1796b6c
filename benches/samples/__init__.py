"""Small made-up files for the fuzzer to damage, and how each is read."""

from collections.abc import Callable, Mapping
from pathlib import Path

import relnet

Content = str | Callable[[], bytes]
"""A file's text, or what makes its bytes."""
Reader = Callable[[Path, list[str]], relnet.Network]
"""It takes the folder and the names of the files."""
Samples = dict[str, tuple[Mapping[str, Content], Reader]]
