"""Looking at a network."""

import relnet
from relnet.cli.app import run
from relnet.cli.options import NetworkName, Output, Reading
from relnet.render import info as render


def info(
    network: NetworkName, /, *, reading: Reading = Reading(), output: Output = Output()
) -> None:
    """Show a network's pieces and cut links, and how its file was understood.

    Example: relnet info example:peninsula
    """
    run(relnet.info, render.info, network, output, reading)
