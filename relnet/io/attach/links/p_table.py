"""`--p-table`: probabilities looked up by the links' other columns."""

from dataclasses import replace

import numpy as np

from relnet.io.attach.links.by_hazard import Outcomes, rows_by_hazard, with_tabled_chances
from relnet.io.attach.links.look_up import RowIndex, lacking_rows, link_keys
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_table import read_table
from relnet.io.files.sources import TableSource
from relnet.model.hazard.exposure import HAZARD
from relnet.model.network import Flags, Json, Network, with_notices
from relnet.model.notices import Notice
from relnet.prepare.building.from_table import read_probabilities
from relnet.prepare.lines.split_links import chance_shares, shared_chances
from relnet.prepare.probabilities import set_failure_rates, set_probability
from relnet.tables.headers import P_TABLE
from relnet.tables.schema import header_key


def add_p_table(network: Network, source: TableSource, options: ReadOptions) -> Network:
    """Give each link that has no probability that of the row that fits it most closely."""
    table = read_table(source, P_TABLE, options)
    links = network.links
    p, q = read_probabilities(table)
    rate = table.numbers("failure_rate")
    column = next((name for name in P_TABLE.numeric if name in table), "p")
    table.reject(np.isnan(p) & np.isnan(rate), column, "a probability, or a failure_rate")
    table.reject(~np.isnan(p) & ~np.isnan(rate), "failure_rate", "nothing, as the row gives p")

    keys = link_keys(table, links)
    index = RowIndex(
        table, list(keys), [np.nan_to_num(each, nan=-1).tolist() for each in (q, rate)]
    )
    header = next((each for each in keys if network.hazard and header_key(each) == HAZARD), None)
    if header:
        rows, unmatched = rows_by_hazard(network, index, keys, header)
    else:
        rows, unmatched = index.rows_for(keys, np.isnan(links.p))

    used: Flags = np.any((rows >= 0).reshape(-1, len(links)), axis=0)
    if used.any():
        by_rate = (rows >= 0) & ~np.isnan(rate[rows])
        if (wrong := by_rate & links.asset).any():
            expected = "nothing: a structure has no length, so it needs a p"
            raise table.error(int(rows[wrong][0]), "failure_rate", expected)
        if header:
            network = with_tabled_chances(network, rows, Outcomes(p, q, rate))
        else:
            chances = shared_chances(p[rows], q[rows], chance_shares(links))
            network = set_probability(network, used & ~by_rate, *chances, "--p-table")
            if by_rate.any():
                network = set_failure_rates(network, by_rate, rate[rows], "--p-table")
    warnings = list(table.warnings)
    if unmatched:
        warnings.append(lacking_rows(table, keys, unmatched))
    elif not used.any():
        warnings.append(Notice("unused_p_table", source=table.source))
    if header and (ids := _exposed_with_own_p(network, used)):
        warnings.append(Notice("own_p_before_hazard_table", source=table.source, ids=ids))
    if index.unused:
        warnings.append(Notice("unused_p_table_columns", source=table.source, headers=index.unused))
    described: Json = {"source": table.source, "looked_up_by": list(keys), "links": int(used.sum())}
    network = replace(network, understood={**network.understood, "p_table": described})
    return with_notices(network, *warnings)


def _exposed_with_own_p(network: Network, used: Flags) -> list[str]:
    """The links that meet the hazard, but that a table by intensity leaves as they are."""
    assert network.hazard
    links = network.links
    own = ~used & ~np.isnan(links.p) & ~links.closed & np.not_equal(links.p_source, "--p-table")
    exposed = (network.hazard.exposure.intensity > 0).any(axis=0)
    return [*dict.fromkeys(links.road_id(at) for at in np.flatnonzero(own & exposed))]
