// Numbers and names on a map. Each takes the first spot in view that covers nothing else.

const MOST_LABELS = 38;
const LINE_HEIGHT = 13;
const WIDEST_LABEL = 150;
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, bold) {
  ruler.font = `${bold ? "bold " : ""}12px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

// A long name takes two lines, and loses its end if that is not enough.
function wrapped(text, bold) {
  const fits = (line) => textWidth(line, bold) <= WIDEST_LABEL;
  if (fits(text)) return [text];
  const letters = [...text].slice(0, 80);
  const half = letters.length / 2;
  const gaps = [...letters.keys()].filter((at) => letters[at] === " ");
  const cut = gaps.sort((a, b) => Math.abs(a - half) - Math.abs(b - half))[0] ?? Math.ceil(half);
  return [letters.slice(0, cut), letters.slice(cut)].map((line) => {
    while (!fits(line.join(""))) line.splice(-2, 2, "…");
    return line.join("").trim();
  });
}

class Labels {
  constructor(map, parent) {
    this.map = map;
    this.parent = parent;
    // The buttons, the north arrow and the scale keep their corners.
    const { width: w, height: h } = map;
    this.taken = [
      [0, 0, 42, 110],
      [w - 32, 0, w, 48],
      [w - 140, h - 32, w, h],
    ];
  }

  avoid([x, y], radius) {
    this.taken.push([x - radius, y - radius, x + radius, y + radius]);
  }

  claim(boxes) {
    const free = ([l, t, r, b]) =>
      this.map.inView([l, t], -3) &&
      this.map.inView([r, b], -3) &&
      !this.taken.some((o) => l < o[2] && r > o[0] && t < o[3] && b > o[1]);
    const box = boxes.find(free);
    if (box) this.taken.push(box);
    return box;
  }

  // A table refers to the number, so it is written even where there is no room.
  badge(feature, text) {
    const [x, y] = this.map.toScreen(middleOf(feature));
    if (!this.map.inView([x, y])) return;
    const half = 5 + 3.5 * text.length;
    const boxes = [22, 38, 56, 76, 100].flatMap((far) =>
      [-2.4, -0.7, 2.4, 0.7, 3.1, 0, -1.6, 1.6].map((angle) => {
        const [a, b] = [x + far * Math.cos(angle), y + far * Math.sin(angle)];
        return [a - half - 1, b - 9.5, a + half + 1, b + 9.5];
      }),
    );
    const [left, top] = (this.claim(boxes) ?? boxes[0]).map((edge) => edge + 1);
    this.parent.prepend(
      add(this.parent, "path", { d: `M${x} ${y}L${left + half} ${top + 8.5}`, class: "dot" }),
    );
    add(this.parent, "rect", {
      x: left,
      y: top,
      width: 2 * half,
      height: 17,
      rx: /\d/.test(text) ? 3 : 9,
      fill: "#fff",
      class: "dot",
    });
    add(this.parent, "text", { x: left + half, y: top + 12.7, class: "badge" }, text);
  }

  // Gives the points of the places that it has named.
  name(labels) {
    const most = (MOST_LABELS * this.map.width * this.map.height) / 500000;
    const written = new Map();
    let tried = 0;
    for (const [at, text, kind] of labels) {
      const point = typeof at === "string" ? middleOf(at) : at;
      if (written.has(at) || !this.map.inView(this.map.toScreen(point))) continue;
      if ((written.size >= most && kind !== "source") || tried++ > 6 * most) break;
      const radius =
        kind === "place" ? Math.max(this.map.radius(position(at)), 3) : kind === "source" ? 7.5 : 0;
      if (this.write(this.map.toScreen(point), radius + 2, text, kind)) written.set(at, kind);
    }
    return [...written].filter(([, kind]) => kind === "place").map(([at]) => position(at));
  }

  write([x, y], near, text, kind) {
    const bold = kind === "source";
    const lines = wrapped(text, bold);
    const w = Math.max(...lines.map((line) => textWidth(line, bold))) + 2;
    const h = LINE_HEIGHT * lines.length + 1;
    // Symbols and numbers crowd around a source, so its name may stand further off, on a line.
    const gaps = (kind === "place" ? [0] : [0, 8, 18, 32]).map((more) => near + more);
    const corners = gaps.flatMap((gap) => [
      ...(kind === "district" ? [[x - w / 2, y - h / 2]] : []),
      [x + gap, y - h / 2],
      [x - gap - w, y - h / 2],
      [x - w / 2, y - gap - h],
      [x - w / 2, y + gap],
      ...[y - gap - h + 3, y + gap - 3].flatMap((top) => [
        [x + gap - 2, top],
        [x - gap - w + 2, top],
      ]),
    ]);
    const box = this.claim(corners.map(([left, top]) => [left, top, left + w, top + h]));
    if (!box) return false;
    const [toX, toY] = [clamp(x, box[0], box[2]), clamp(y, box[1], box[3])];
    const far = Math.hypot(toX - x, toY - y);
    if (far > near + 9 && kind !== "district") {
      const [fromX, fromY] = [x + ((toX - x) * near) / far, y + ((toY - y) * near) / far];
      add(this.parent, "path", { d: `M${fromX} ${fromY}L${toX} ${toY}`, class: "dot" });
    }
    const [edge, anchor] =
      box[0] > x ? [box[0] + 1, "start"] : box[2] < x ? [box[2] - 1, "end"] : [x, "middle"];
    const label = add(this.parent, "text", {
      y: box[1] - 2,
      "text-anchor": anchor,
      class: `label ${kind}`,
    });
    for (const line of lines) add(label, "tspan", { x: edge, dy: LINE_HEIGHT }, line);
    return true;
  }
}
