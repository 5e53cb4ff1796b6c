// Drawing a map. Its picture changes with the view; what the reader does is drawn on an overlay.

const thinning = clamp((500 / linkCount) ** 0.2, linkCount > 50000 ? 0.4 : 0.8, 1);
const CROWD = 250;
const REACH = 9;
// One long path takes far longer to paint than many short ones.
const PARTS_OF_A_PATH = 500;
const SHAPES = {
  dot: (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`,
  square: (x, y, r) => `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`,
  cross: (x, y, r) => `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`,
  diamond: (x, y, r) => `M${x} ${y - r}l${r} ${r}l${-r} ${r}l${-r} ${-r}z`,
};

function addPaths(parent, parts, style) {
  const group = add(parent, "g", style);
  for (let at = 0; at < parts.length; at += PARTS_OF_A_PATH)
    add(group, "path", { d: parts.slice(at, at + PARTS_OF_A_PATH).join("") });
}

class RoadMap extends View {
  constructor(figure) {
    super(figure);
    for (const layer of this.spec.layers)
      for (const symbol of layer.symbols) symbol.members = sums(symbol.members);
    this.tip = figure.querySelector(".tip");
    this.ground = add(this.picture, "g", { class: "ground" });
    for (const shape of data.ground) add(this.ground, shape.href ? "image" : "path", shape);
    this.roads = add(this.picture, "g", { class: "lines", transform: "scale(0.125)" });
    this.marks = add(this.picture, "g");
    this.changes = add(this.overlay, "g");
    this.halo = add(this.overlay, "path", { class: "halo" });
    this.choose(this.spec.layers.findIndex((layer) => layer.optional));
  }

  // Shows one of the optional layers.
  choose(chosen) {
    const shown = (layer, at) => !layer.optional || at === chosen;
    this.layers = this.spec.layers.filter(shown);
    for (const entry of this.figure.querySelectorAll("[data-layer]")) {
      const at = +entry.dataset.layer;
      entry.classList.toggle("off", !shown(this.spec.layers[at], at));
      for (const input of entry.querySelectorAll("input")) input.checked = at === chosen;
    }
    const symbols = this.layers.flatMap((layer) => [...layer.symbols].reverse());
    const coloured = symbols.filter((symbol) => symbol.shape === "line");
    const taken = isConnector.slice();
    for (const { members } of coloured) for (const link of members) taken[link] = 1;
    const rest = [];
    for (let link = 0; link < linkCount; link++) if (!taken[link]) rest.push(link);
    this.strokes = [{ members: rest, colour: data.roadColour, width: 1 }, ...coloured];
    this.nodes = symbols.filter((symbol) => symbol.shape in SHAPES);
  }

  moveTo(centre) {
    super.moveTo(centre);
    this.tip.hidden = true;
    this.changes.replaceChildren();
    this.highlight();
  }

  draw() {
    const zoom = this.scale / this.usual;
    this.thin = Math.min(1, thinning * zoom ** 0.35);
    this.growth = Math.min(zoom ** 0.35, 2.5);
    this.drawn = { centre: this.centre, scale: this.scale };
    this.picture.style.transform = "";
    this.overlay.classList.toggle("zoomed", zoom > 1);
    this.ground.setAttribute(
      "transform",
      `translate(${this.toScreen([0, 0])}) scale(${this.scale})`,
    );
    this.roads.replaceChildren();
    this.marks.replaceChildren();
    const [symbols, texts] = [add(this.marks, "g"), add(this.marks, "g")];
    const labels = new Labels(this, texts);
    // A place's way to its road is no road, and shows only where there are few.
    const ways = this.lineParts(sums(data.connectors));
    if (ways.length < CROWD) addPaths(this.roads, ways, { stroke: "#cfd5dc", "stroke-width": 6 });
    // What matters more is drawn later, and so lies on top.
    for (const stroke of this.strokes) this.drawLinks(this.roads, stroke);
    for (const stroke of this.strokes)
      if (stroke.width < 2) this.drawStructures(symbols, stroke, labels);
    for (const symbol of this.nodes)
      if (symbol.shape !== "square") this.drawNodes(symbols, symbol, labels);
    for (const stroke of this.strokes)
      if (stroke.width >= 2) this.drawStructures(symbols, stroke, labels);
    for (const symbol of this.nodes)
      if (symbol.shape === "square") this.drawSources(symbols, symbol, labels);
    for (const [feature, text] of this.layers.flatMap((layer) => layer.badges))
      labels.badge(feature, text);
    const named = labels.name([...this.spec.labels, ...data.labels]);
    // A name needs a dot, which lies under any other.
    this.drawNodes(this.marks, { shape: "dot", members: named, colour: "#fff", width: 2 });
    this.marks.append(symbols, texts);
    if (data.metres) this.scaleBar();
    this.drawChanges?.();
    this.highlight(this.located);
  }

  // The links that are in view, in eighths of a pixel, without the points that would not show.
  lineParts(links) {
    const scale = 8 * this.scale;
    const [halfWidth, halfHeight] = [this.width, this.height].map((size) => size / 2 / this.scale);
    const [left, top] = [this.centre[0] - halfWidth, this.centre[1] - halfHeight];
    const parts = [];
    for (const link of links) {
      if (!touches(link, left, top, left + 2 * halfWidth, top + 2 * halfHeight)) continue;
      let part = "",
        lastX,
        lastY;
      for (let at = starts[link]; at < starts[link + 1]; at++) {
        const x = Math.round((xs[at] - left) * scale);
        const y = Math.round((ys[at] - top) * scale);
        if (part && at < starts[link + 1] - 1 && Math.abs(x - lastX) + Math.abs(y - lastY) < 6)
          continue;
        part += (part ? " " : "M") + x + " " + y;
        lastX = x;
        lastY = y;
      }
      parts.push(part);
    }
    return parts;
  }

  drawLinks(parent, { members, colour, width }) {
    const pixels = width * (width < 2 ? this.thin : Math.max(this.thin, 0.6));
    addPaths(parent, this.lineParts(members), { stroke: colour, "stroke-width": 8 * pixels });
  }

  drawStructures(parent, { members, colour, width }, labels) {
    const size = (2.5 + width) * this.thin;
    const marks = [...members]
      .filter((link) => isStructure[link])
      .map((link) => [middleOf("l" + link), size]);
    this.stamp(
      parent,
      "diamond",
      marks,
      { fill: colour, stroke: "#fff", "stroke-width": 0.8 },
      labels,
    );
  }

  radius(node) {
    return Math.round(8 * Math.min(data.radii[node] * this.growth, 16)) / 8;
  }

  drawNodes(parent, { shape, members, colour, width, least = 0 }, labels) {
    const radius = (node) => (shape === "cross" ? 4 : width || Math.max(this.radius(node), least));
    const marks = Array.from(members, (node) => [[nodeX[node], nodeY[node]], radius(node)]);
    if (shape === "cross")
      return this.stamp(parent, shape, marks, { stroke: colour, "stroke-width": 2 }, labels);
    // A crowd of dots with dark outlines would be a blot that hides the roads.
    const crowded = marks.filter(([point]) => this.inView(this.toScreen(point))).length > CROWD;
    const outline = { class: "dot", "stroke-opacity": crowded ? 0.2 : this.thin };
    const many = members.length > 5000 && crowded;
    this.stamp(
      parent,
      many ? "square" : shape,
      marks,
      { fill: colour, ...(many ? {} : outline) },
      labels,
    );
  }

  drawSources(parent, { members, colour, letter }, labels) {
    const size = members.length > 12 ? 5 : 7.5;
    const marks = Array.from(members, (node) => [[nodeX[node], nodeY[node]], size]);
    this.stamp(
      parent,
      "square",
      marks,
      { fill: colour, stroke: "#fff", "stroke-width": 1.2 },
      labels,
    );
    for (const [x, y] of letter ? marks.map(([point]) => this.toScreen(point)) : [])
      add(parent, "text", { x, y: y + size / 2, "font-size": 1.4 * size, class: "letter" }, letter);
  }

  stamp(parent, shape, marks, style, labels) {
    const shown = marks
      .map(([point, r]) => [...this.toScreen(point), r])
      .filter((mark) => this.inView(mark, 20));
    addPaths(
      parent,
      shown.map((mark) => SHAPES[shape](...mark)),
      style,
    );
    if (labels && shown.length < 100)
      for (const [x, y, r] of shown) if (r > 3) labels.avoid([x, y], r - 0.5);
  }

  scaleBar() {
    const room = (120 / this.scale) * data.metres;
    const power = 10 ** Math.floor(Math.log10(room));
    const metres = [5, 2, 1].find((step) => step * power <= room) * power;
    const length = (metres / data.metres) * this.scale;
    const [x, y] = [this.width - 16, this.height - 12];
    const text = metres >= 1000 ? `${metres / 1000} km` : `${+metres.toPrecision(1)} m`;
    add(this.marks, "path", {
      d: `M${x} ${y - 5}v5h${-length}v-5`,
      fill: "none",
      stroke: "#1b2430",
    });
    add(
      this.marks,
      "text",
      { x: x - length / 2, y: y - 5, "text-anchor": "middle", class: "label scale" },
      text,
    );
    add(this.marks, "path", { d: `M${x - 4} 26l6 17l-6-4l-6 4z`, fill: "#1b2430" });
    add(this.marks, "text", { x: x - 4, y: 22, "text-anchor": "middle", class: "label" }, "N");
  }

  // A structure wins over the road on which it lies, and a place only if it is hit.
  nearest([x, y]) {
    let [best, least] = [undefined, REACH];
    const consider = (kind, at, pixels) => {
      if (pixels < least) [best, least] = [kind + at, pixels];
    };
    for (const { members } of this.nodes)
      for (const node of members)
        consider(
          "n",
          node,
          Math.hypot(nodeX[node] - x, nodeY[node] - y) * this.scale -
            Math.min(this.radius(node), 5) +
            2,
        );
    const reach = (REACH + 4) / this.scale;
    for (let link = 0; link < linkCount; link++)
      if (!isConnector[link] && touches(link, x - reach, y - reach, x + reach, y + reach))
        consider("l", link, distanceTo(link, x, y) * this.scale + (isStructure[link] ? -4 : 2));
    return best;
  }

  highlight(features = []) {
    const outline = (feature) => {
      const points = pointsOf(feature).map((point) => this.toScreen(point));
      const small = points.every(([x, y]) => Math.hypot(x - points[0][0], y - points[0][1]) < 3);
      return small
        ? SHAPES.dot(...points[0], features.length > 5 ? 1 : 10)
        : "M" + points.join("L");
    };
    this.halo.setAttribute("d", features.map(outline).join(""));
  }

  describe(feature) {
    this.highlight(feature ? [feature] : this.located);
    this.tip.hidden = !feature;
    if (!feature) return;
    const [name, note, ...figures] = detailsOf(feature);
    const { headings } = isNode(feature) ? data.nodes : data.links;
    const id = isNode(feature) ? "" : `[${data.links.ids[position(feature)]}]`;
    this.tip.replaceChildren();
    add(this.tip, "b", {}, name);
    add(this.tip, "small", {}, `${note} ${id}`.trim());
    figures.forEach((figure, at) => {
      if (!figure) return;
      const line = add(this.tip, "div");
      add(
        line,
        "span",
        {},
        headings[at].replace("\n", document.documentElement.lang === "ja" ? "" : " "),
      );
      add(line, "b", {}, figure);
    });
    const [x, y] = this.toScreen(middleOf(feature));
    const { offsetWidth: w, offsetHeight: h } = this.tip;
    this.tip.style.left =
      clamp(x + 18 + w > this.width ? x - 18 - w : x + 18, 0, this.width - w) + "px";
    this.tip.style.top = clamp(y + 14, 0, this.height - h) + "px";
  }

  locate(features) {
    this.located = features;
    if (this.spec.small) return this.reset();
    this.show(features, 0.4);
    this.figure.scrollIntoView({ block: "center" });
    if (features.length === 1) this.describe(features[0]);
  }
}
