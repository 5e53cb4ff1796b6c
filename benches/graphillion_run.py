"""One run of Graphillion, in a process of its own with capped time and memory."""

import json
import resource
import signal
import sys
import time

from graphillion import GraphSet

job = json.load(sys.stdin)
resource.setrlimit(resource.RLIMIT_AS, (job["bytes"], job["bytes"]))
signal.alarm(job["seconds"])
links = [tuple(link) for link in job["links"]]
chances = dict.fromkeys(links, job["p"])
start = time.perf_counter()
GraphSet.set_universe(links, traversal="as-is")
if job["way"] == "reliability":
    value = GraphSet.reliability(chances, job["terminals"])
else:
    value = GraphSet.graphs(vertex_groups=[job["terminals"]]).probability(chances)
print(json.dumps({"reliability": value, "seconds": time.perf_counter() - start}))
