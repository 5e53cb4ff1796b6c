"""One module for each of a user's tasks. Only this package calls the Rust core."""

from relnet import _core

VERSION = _core.VERSION
