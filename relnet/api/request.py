"""Checking the shared options of a call, and acting on them."""

import weakref
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import Any, TypeVar

from relnet.analysis.cluster import DaskCluster
from relnet.api import options as shared
from relnet.api.output import check_destination, check_network, write
from relnet.io import load
from relnet.io.link_rows import close_links
from relnet.io.options import ReadOptions
from relnet.io.scenarios import add_scenarios
from relnet.model.components import largest_component
from relnet.model.errors import InputError
from relnet.model.limits import Limits, Work
from relnet.model.network import Network
from relnet.model.probability import with_probability
from relnet.model.question import Question, ask
from relnet.model.results import Result
from relnet.model.wording import did_you_mean

R = TypeVar("R", bound=Result)

_UNUSED_CLUSTER = (
    "The cluster was not used: only scenarios, pairs, replicates and damage draws are spread."
)


class Request:
    """One call's source and options. An option that is None counts as not given."""

    def __init__(
        self,
        source: shared.Source,
        options: Mapping[str, Any],
        allowed: type,
        gives: type[Result] = Result,
    ) -> None:
        for name in options:
            if name not in (known := allowed.__annotations__):
                raise TypeError(f"Unexpected keyword argument '{name}'.{did_you_mean(name, known)}")
        self._source = source
        self._options = {name: value for name, value in options.items() if value is not None}
        limits = self._pick(shared.LimitOptions)
        address, client = limits.pop("cluster", None), limits.pop("client", None)
        self.limits = Limits(**limits)
        self.work = Work(**self._pick(shared.WorkOptions))
        self._out = Path(self._options["out"]) if "out" in self._options else None
        if self._out:
            given = [source, *(value for name, value in options.items() if name != "out")]
            inputs = [Path(x) for x in given if isinstance(x, str | PathLike)]
            check_destination(self._out, inputs, gives)
        self._cluster = None
        if address is not None or client is not None:
            self._cluster = DaskCluster(address, client, self.limits.cores)
            self.limits = replace(self.limits, cluster=self._cluster)
            weakref.finalize(self, self._cluster.close)

    @cached_property
    def network(self) -> Network:
        network, files, get = self._source, self._pick(shared.FileOptions), self._options.get
        if not isinstance(network, Network):
            network = load(network, **files)
        elif files:
            raise InputError(f"'{next(iter(files))}' is for reading a file; give it to read().")
        if self._out:
            check_network(self._out, network)
        network = with_probability(network, get("p"), get("default_p"))
        if closed := get("closed"):
            network = close_links(network, fspath(closed), self.side_files)
        if scenarios := get("scenarios"):
            network = add_scenarios(network, fspath(scenarios), self.side_files)
        if get("one_way"):
            network = replace(network, one_way=True)
        return largest_component(network) if get("largest_component") else network

    @property
    def side_files(self) -> ReadOptions:
        """How to read the further tables of a call."""
        return ReadOptions(
            encoding=self._options.get("encoding"), decimal=self._options.get("decimal")
        )

    @cached_property
    def question(self) -> Question:
        return ask(self.network, **self._pick(shared.TerminalOptions))

    def deliver(self, result: R) -> R:
        """Write the result if that was asked, and return it."""
        if self._cluster:
            self._cluster.close()
            if not self._cluster.used:
                result = replace(result, warnings=(*result.warnings, _UNUSED_CLUSTER))
        return write(result, self.network, self._out) if self._out else result

    def _pick(self, group: type) -> dict[str, Any]:
        return {
            name: self._options[name] for name in group.__annotations__ if name in self._options
        }
