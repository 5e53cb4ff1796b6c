"""Checking the shared options of a call, and acting on them."""

import weakref
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from relnet.api import options as shared
from relnet.api.assembly import TABLES, assemble, row_filter, side_options
from relnet.api.study import StudyNetwork
from relnet.api.unused import (
    ignored_by_command,
    no_effect,
    unused_columns,
    unused_in_days,
    unused_in_reading,
    unused_in_travel,
)
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.dask import DaskCluster
from relnet.engine.runtime.limits import Limits, MethodOptions
from relnet.io.files.options import ReadOptions
from relnet.io.files.sources import split_part
from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.notices import Notice, ranked
from relnet.model.question import Places, Question
from relnet.model.wording.caller import python_caller
from relnet.model.wording.messages import did_you_mean
from relnet.prepare.building.unread_columns import unread_columns
from relnet.prepare.lookup import locate
from relnet.prepare.terminals import places_on, resolve_terminals
from relnet.prepare.travel.limits import with_route_options
from relnet.results.base import Result
from relnet.tables.schema import NamedHeader

if TYPE_CHECKING:
    from relnet.api.output import Destination


R = TypeVar("R", bound=Result)


def out_files(out: Any) -> list[str]:
    """The names of the files to write, each once."""
    files = () if out is None else out if isinstance(out, list | tuple) else [out]
    if not all(isinstance(file, str | PathLike) for file in files):
        raise InputError(f"--out: found {out!r}, expected the name of a file, or a list of them.")
    return list(dict.fromkeys(map(fspath, files)))


class Request:
    """One call's source and options. An option that is None counts as not given.

    The command `ignores` some shared options, which then say that they had no effect.
    """

    def __init__(
        self,
        source: shared.Source,
        options: Mapping[str, Any],
        allowed: type,
        gives: type[Result] = Result,
        also_reads: Sequence[object] = (),
        ignores: Sequence[str] = (),
    ) -> None:
        for name in options:
            if name not in (known := allowed.__annotations__):
                raise TypeError(f"Unexpected keyword argument '{name}'.{did_you_mean(name, known)}")
        for_all: frozenset[str] = frozenset()
        if isinstance(source, StudyNetwork):
            for_all, source = source.shared, source.name
        self._source, self._caller = source, python_caller.get()
        self._options = {name: value for name, value in options.items() if value is not None}
        if isinstance(columns := self._options.get("columns"), Mapping):
            self._options["columns"] = {name: NamedHeader(text) for name, text in columns.items()}
        if "where" in self._options:
            self._options["where"] = row_filter(self._options)
        self._alone = self._options.keys().isdisjoint((*TABLES, "grades")) and all(
            each is None for each in also_reads
        )
        limits = self._pick(shared.LimitOptions)
        address, client = limits.pop("cluster", None), limits.pop("client", None)
        self.limits = Limits(**limits, precision_given="precision" in limits)
        self.work = MethodOptions(**self._pick(shared.WorkOptions))
        self._given = [source, *also_reads, *(options[name] for name in options if name != "out")]
        self._outs = [self.destination(file, gives) for file in out_files(options.get("out"))]
        self._meant = {name: self._options[name] for name in self._options.keys() - for_all}
        """The options that were meant for this command, and say so if it has no use for them."""
        self.warnings: list[Notice] = ignored_by_command(self._meant, ignores)
        """They join the result's own."""
        self.on_read: Callable[[Network], None] | None = None
        """It is shown the network before its lines are joined."""
        self._cluster = None
        if address is not None or client is not None:
            self._cluster = DaskCluster(address, client, self.limits.cores)
            self.limits = replace(self.limits, cluster=self._cluster)
            weakref.finalize(self, self._cluster.close)

    def destination(self, file: shared.File, gives: type[Result] = Result) -> "Destination":
        """A file to write, which is none of those that the call reads."""
        # The writers take long to import.
        from relnet.api.output import Destination

        lists = (value for value in self._given if isinstance(value, list | tuple))
        given = [*self._given, *(each for value in lists for each in value)]
        names = (fspath(each) for each in given if isinstance(each, str | PathLike))
        return Destination(Path(file), [Path(split_part(name)[0]) for name in names], gives)

    @cached_property
    def network(self) -> Network:
        options = self._options
        network = assemble(self._source, options, self.on_read)
        notices = (
            *unused_columns(network, options, read=not isinstance(self._source, Network)),
            *unused_in_reading(network, options, alone=self._alone),
            *unread_columns(network),
            *self.side_files.where.notices(),
        )
        if notices or len(network.warnings) > 1:
            network = replace(network, warnings=ranked([*network.warnings, *notices]))
        for out in self._outs:
            out.check_network(network)
        return network

    @property
    def side_files(self) -> ReadOptions:
        """How to read the further tables of a call."""
        return side_options(self._options)

    @cached_property
    def question(self) -> Question:
        given = self._pick(shared.TerminalOptions)
        question = resolve_terminals(
            self.network, **{name: self.places(keys) for name, keys in given.items()}
        )
        return with_route_options(self.network, question, self._pick(shared.RouteOptions))

    def places(self, places: Places) -> list[str]:
        """The ids of some nodes. How far a coordinate was from its node joins the warnings."""
        found = [locate(self.network, key) for key in places_on(self.network, places)]
        self.warnings += [note for _, note in found if note]
        return [self.network.nodes.ids[node] for node, _ in found]

    def start(self) -> Call:
        """Start the clock. Reading the network comes before that, and doesn't count."""
        _ = self.network
        return Call(self.limits)

    def deliver(self, result: R) -> R:
        """Write the result if that was asked, and return it."""
        if self._cluster:
            self._cluster.close()
            if not self._cluster.used:
                self.warnings.append(Notice("unused_cluster"))
        if "districts" in self._meant and not getattr(result, "districts", None):
            self.warnings.append(no_effect("districts", Notice("only_isolation_by_district")))
        # In Python the result can still be plotted.
        drawn = self._caller or any(out.draws for out in self._outs)
        if "background" in self._meant and not drawn:
            self.warnings.append(no_effect("background", Notice("nothing_drawn")))
        self.warnings += unused_in_travel(self._meant, result)
        self.warnings += unused_in_days(self._meant, result)
        result = replace(result, warnings=ranked([*self.warnings, *result.warnings]))
        for out in self._outs:
            result = out.write(self._for_caller(result), self.network)
        return self._for_caller(result)

    def _for_caller(self, result: R) -> R:
        """The result and those within it, with the network, and their messages for the caller."""
        parts: dict[str, Any] = {
            name: self._for_caller(part)
            for name, part in vars(result).items()
            if isinstance(part, Result)
        }
        result = replace(result, **parts)
        result = result._reworded(self._caller.worded) if self._caller else result
        object.__setattr__(result, "_network", self.network)
        return result

    def _pick(self, group: type) -> dict[str, Any]:
        return {
            name: self._options[name] for name in group.__annotations__ if name in self._options
        }
