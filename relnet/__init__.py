"""The reliability of road and lifeline networks. Only the names in `__all__` are public."""

import lazy_loader as _lazy_loader

from relnet.analysis import VERSION as __version__  # noqa: F401, N811

# The names are listed in `__init__.pyi`. Importing them all would slow the start of every command.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
