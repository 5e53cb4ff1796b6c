import networkx as nx
import pytest


@pytest.fixture
def streets():
    """As OSMnx makes them: a ring with a second road from 101 to 102, whose two directions have
    different keys, a one-way street, and a spur to 10**12.
    """
    graph = nx.MultiDiGraph(crs="epsg:4326", created_with="OSMnx")
    places = {101: (0, 0), 102: (1, 0), 103: (1, 1), 104: (0, 1), 10**12: (2, 1)}
    for node, (x, y) in places.items():
        graph.add_node(node, x=1.5 + x / 100, y=42.5 + y / 100, zip=str(1000 + x))

    def street(u, v, osmid, length, keys=(0, 0)):
        values = {"osmid": osmid, "length": length, "oneway": len(keys) == 1, "lanes": "2"}
        for ends, key in zip(((u, v), (v, u)), keys, strict=False):
            graph.add_edge(*ends, key, reversed=ends != (u, v), **values)

    street(101, 102, 1, 820.0, (0, 1))
    street(101, 102, 2, 990.0, (1, 0))
    street(102, 103, [3, 4], 1110.0)
    street(103, 104, 5, 820.0, (0,))
    street(104, 101, 6, 1110.0)
    street(103, 10**12, 7, 820.0)
    return graph
