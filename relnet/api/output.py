"""Writing a result to the file that `out` names."""

import os
from pathlib import Path

from relnet.io.writers import WRITERS
from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.results import Result


def check_destination(path: Path, inputs: list[Path]) -> None:
    """Refuse a file that can't be written, before any time is spent on the result."""
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"--out: found {path}, expected a name ending in {', '.join(WRITERS)}.")
    if not os.path.isdir(path.parent) or os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"--out: {path} is not a file in a folder that exists.")
    if any(os.path.realpath(path) == os.path.realpath(each) for each in inputs):
        raise InputError(f"--out: {path} is one of the inputs. Choose another name.")


def write(result: Result, network: Network, path: Path) -> None:
    """Write the whole file, or leave it as it was."""
    draft = path.with_name(f".{os.urandom(6).hex()}{path.suffix}")
    try:
        WRITERS[path.suffix.lower()](result, draft)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"--out: cannot write {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
