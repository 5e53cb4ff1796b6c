// Which nodes the sources reach, by the rules of `relnet isolation`.

class Routes {
  constructor({ sources, zones, oneWay, limit, there, back }) {
    this.sources = sources;
    this.limit = limit ?? Infinity;
    // No route passes through a zone.
    this.isEnd = flags(nodeX.length, sums(zones));
    for (const source of sources) this.isEnd[source] = 0;
    // Arc 2 * link runs from the link's tail to its head, and the next one back.
    const isOneWay = flags(linkCount, sums(oneWay));
    this.first = new Int32Array(nodeX.length).fill(-1);
    this.next = new Int32Array(2 * linkCount);
    this.lengths = new Float64Array(2 * linkCount);
    for (let arc = 0; arc < 2 * linkCount; arc++) {
      const [link, backward] = [arc >> 1, arc & 1];
      const length = there ? (backward && back ? back : there)[link] : 0;
      if (length === null || (backward && isOneWay[link])) continue;
      const node = (backward ? heads : tails)[link];
      this.lengths[arc] = length;
      this.next[arc] = this.first[node];
      this.first[node] = arc;
    }
  }

  // Dijkstra's search. A node that is not reached has an infinite distance.
  distances(closedLinks, closedNodes) {
    const found = new Float64Array(nodeX.length).fill(Infinity);
    const waiting = new Heap();
    const reach = (node, distance) => {
      if (distance >= found[node] || distance > this.limit || closedNodes[node]) return;
      found[node] = distance;
      if (!this.isEnd[node]) waiting.push(node, distance);
    };
    for (const source of this.sources) reach(source, 0);
    while (waiting.items.length) {
      const node = waiting.pop();
      for (let arc = this.first[node]; arc >= 0; arc = this.next[arc])
        if (!closedLinks[arc >> 1])
          reach((arc & 1 ? tails : heads)[arc >> 1], found[node] + this.lengths[arc]);
    }
    return found;
  }
}

// It gives the item with the least key first.
class Heap {
  items = [];
  keys = [];

  push(item, key) {
    let at = this.items.length;
    for (let above; at && this.keys[(above = (at - 1) >> 1)] > key; at = above)
      this.put(at, this.items[above], this.keys[above]);
    this.put(at, item, key);
  }

  pop() {
    const least = this.items[0];
    const item = this.items.pop();
    const key = this.keys.pop();
    let at = 0;
    for (let below = 1; below < this.items.length; at = below, below = 2 * at + 1) {
      if (below + 1 < this.items.length && this.keys[below + 1] < this.keys[below]) below++;
      if (this.keys[below] >= key) break;
      this.put(at, this.items[below], this.keys[below]);
    }
    if (this.items.length) this.put(at, item, key);
    return least;
  }

  put(at, item, key) {
    this.items[at] = item;
    this.keys[at] = key;
  }
}
