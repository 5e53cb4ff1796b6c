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
from relnet.api.assembly import assemble, side_options
from relnet.api.output import check_destination, check_network, write
from relnet.io.options import ReadOptions
from relnet.io.sources import split_part
from relnet.model.limits import Limits, Work
from relnet.model.lookup import locate
from relnet.model.network import Network
from relnet.model.question import Places, Question, ask, each_place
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
            given += [each for value in given if isinstance(value, list | tuple) for each in value]
            names = [fspath(each) for each in given if isinstance(each, str | PathLike)]
            inputs = [Path(split_part(name)[0]) for name in names]
            check_destination(self._out, inputs, gives)
        self._snaps: list[str] = []
        self._cluster = None
        if address is not None or client is not None:
            self._cluster = DaskCluster(address, client, self.limits.cores)
            self.limits = replace(self.limits, cluster=self._cluster)
            weakref.finalize(self, self._cluster.close)

    @cached_property
    def network(self) -> Network:
        network = assemble(self._source, self._options)
        if self._out:
            check_network(self._out, network)
        return network

    @property
    def side_files(self) -> ReadOptions:
        """How to read the further tables of a call."""
        return side_options(self._options)

    @cached_property
    def question(self) -> Question:
        given = self._pick(shared.TerminalOptions)
        return ask(self.network, **{name: self.places(keys) for name, keys in given.items()})

    def places(self, places: Places) -> list[str]:
        """The ids of some nodes. How far a coordinate was from its node joins the warnings."""
        found = [locate(self.network, key) for key in each_place(places)]
        self._snaps += [note for _, note in found if note]
        return [self.network.nodes.ids[node] for node, _ in found]

    def deliver(self, result: R) -> R:
        """Write the result if that was asked, and return it."""
        if self._snaps:
            result = replace(result, warnings=(*dict.fromkeys(self._snaps), *result.warnings))
        if self._cluster:
            self._cluster.close()
            if not self._cluster.used:
                result = replace(result, warnings=(*result.warnings, _UNUSED_CLUSTER))
        return write(result, self.network, self._out) if self._out else result

    def _pick(self, group: type) -> dict[str, Any]:
        return {
            name: self._options[name] for name in group.__annotations__ if name in self._options
        }
