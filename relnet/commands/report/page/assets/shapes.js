// The network's shapes. A feature is "n" and a node's position, or "l" and a link's.

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const isNode = (feature) => feature[0] === "n";
const position = (feature) => +feature.slice(1);

// Lists of whole numbers come as the steps from each to the next.
function sums(steps) {
  const found = Int32Array.from(steps);
  for (let at = 1; at < found.length; at++) found[at] += found[at - 1];
  return found;
}

function flags(length, members) {
  const found = new Uint8Array(length);
  for (const member of members) found[member] = 1;
  return found;
}

const nodeX = sums(data.x);
const nodeY = sums(data.y);
const tails = sums(data.from);
const heads = tails.map((tail, link) => tail + data.to[link]);
const linkCount = tails.length;
const isStructure = flags(linkCount, sums(data.structures));
const isConnector = flags(linkCount, sums(data.connectors));

// A link's points are those from starts[link] to before starts[link + 1].
const starts = sums([0].concat(data.bendCounts.map((count) => count + 2)));
const xs = new Int32Array(starts[linkCount]);
const ys = new Int32Array(starts[linkCount]);
for (let link = 0, at = 0, bend = 0; link < linkCount; link++, at++) {
  xs[at] = nodeX[tails[link]];
  ys[at] = nodeY[tails[link]];
  for (at++; at < starts[link + 1] - 1; at++) {
    xs[at] = xs[at - 1] + data.bends[bend++];
    ys[at] = ys[at - 1] + data.bends[bend++];
  }
  xs[at] = nodeX[heads[link]];
  ys[at] = nodeY[heads[link]];
}

function pointsOf(feature) {
  const at = position(feature);
  if (isNode(feature)) return [[nodeX[at], nodeY[at]]];
  return Array.from(xs.subarray(starts[at], starts[at + 1]), (x, k) => [x, ys[starts[at] + k]]);
}

function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

// Whether the rectangle around a link meets this one.
function touches(link, left, top, right, bottom) {
  let sides = 0;
  for (let at = starts[link]; at < starts[link + 1] && sides < 15; at++)
    sides |=
      (xs[at] >= left) |
      ((ys[at] >= top) << 1) |
      ((xs[at] <= right) << 2) |
      ((ys[at] <= bottom) << 3);
  return sides === 15;
}

function middleOf(feature) {
  const line = pointsOf(feature);
  const lengths = line.slice(1).map(([x, y], i) => Math.hypot(x - line[i][0], y - line[i][1]));
  let left = lengths.reduce((a, b) => a + b, 0) / 2;
  for (const [i, length] of lengths.entries()) {
    if (length && left <= length)
      return line[i].map((v, k) => v + ((line[i + 1][k] - v) * left) / length);
    left -= length;
  }
  return line[0];
}

function distanceTo(link, x, y) {
  let least = Infinity;
  for (let at = starts[link] + 1; at < starts[link + 1]; at++) {
    const [ax, ay] = [xs[at - 1], ys[at - 1]];
    const [dx, dy] = [xs[at] - ax, ys[at] - ay];
    const t = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.hypot(ax + t * dx - x, ay + t * dy - y));
  }
  return least;
}

// Its name, a note, and its figures.
function detailsOf(feature) {
  const { rows, ids, names, unnamed } = isNode(feature) ? data.nodes : data.links;
  const at = position(feature);
  return rows[at] ?? [names?.[at] || unnamed.replace("{id}", () => ids[at]), ""];
}

const whole = [Infinity, Infinity, -Infinity, -Infinity];
[
  [nodeX, xs],
  [nodeY, ys],
].forEach((lists, axis) => {
  for (const list of lists)
    for (let at = 0; at < list.length; at++) {
      whole[axis] = Math.min(whole[axis], list[at]);
      whole[axis + 2] = Math.max(whole[axis + 2], list[at]);
    }
});

// Names reach the page only through this, as text and never as markup.
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  element.textContent = text;
  return parent.appendChild(element);
}
