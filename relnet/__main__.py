"""`python -m relnet`."""

import sys

from relnet.cli import start

sys.exit(start())
