// What if: the reader closes and reopens roads, and sees who is cut off.

const MOST_LISTED = 200;
const MOST_MATCHES = 8;

// Without case, accents or width, which nobody types exactly.
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();

class WhatIf {
  constructor(map, spec) {
    this.map = map;
    this.spec = spec;
    this.section = map.figure.closest("section");
    this.routes = new Routes(spec);
    this.already = flags(nodeX.length, sums(spec.already));
    const places = Array.from(sums(spec.places), (node, at) => ({ node, people: spec.people[at] }));
    this.places = places.sort((a, b) => b.people - a.people);
    this.atFirst = new Set(spec.closed);
    // A structure that carries several lines closes as one, and goes by the first.
    this.parts = new Map(
      spec.structures.flatMap((links) =>
        links.map((link) => ["l" + link, links.map((each) => "l" + each)]),
      ),
    );
    [this.closedSymbol, this.reopenedSymbol, this.cutOffSymbol] = map.spec.layers[0].symbols;
    map.pick = (feature) => feature && this.pick(feature);
    map.drawChanges = () => this.draw();
    this.part("input").addEventListener("input", () => this.search());
    this.part("input").addEventListener("keydown", (event) => {
      if (event.key === "Enter" && !event.isComposing) this.part(".matches button")?.click();
    });
    this.part(".reset").addEventListener("click", () => this.load([]));
    this.load([]);
    this.search();
  }

  part(selector) {
    return this.section.querySelector(selector);
  }

  phrase(name, values = {}) {
    const forms = this.spec.words[name];
    const text = Array.isArray(forms) ? forms[+(values.n !== 1)] : forms;
    const shown = (value) =>
      typeof value === "number" ? Math.round(value).toLocaleString("en") : value;
    return text.replace(/\{(\w+)\}/g, (_, blank) => shown(values[blank]));
  }

  load(features) {
    this.closed = new Set([...this.atFirst, ...features]);
    this.update();
  }

  // A link closes or reopens. A place loads its likeliest cause.
  pick(feature) {
    if (!isNode(feature)) return this.toggle(feature);
    const cause = this.spec.causes[position(feature)];
    if (cause) this.load(cause.split(" "));
  }

  toggle(feature) {
    const reopens = this.closed.has(feature);
    for (const part of this.parts.get(feature) ?? [feature])
      reopens ? this.closed.delete(part) : this.closed.add(part);
    this.update();
  }

  update() {
    const closed = [...this.closed];
    const [nodes, links] = [true, false].map((kind) =>
      closed.filter((each) => isNode(each) === kind).map(position),
    );
    const distances = this.routes.distances(flags(linkCount, links), flags(nodeX.length, nodes));
    const unreached = this.places.filter(({ node }) => distances[node] === Infinity);
    const sum = (places) => places.reduce((total, { people }) => total + people, 0);
    this.cutOff = unreached.filter(({ node }) => !this.already[node]);
    this.reopened = [...this.atFirst].filter((feature) => !this.closed.has(feature));
    this.unreachedAtFirst ??= sum(unreached);

    const changed = [...closed.filter((feature) => !this.atFirst.has(feature)), ...this.reopened];
    const [people, places] = [sum(this.cutOff), this.cutOff.length];
    const besides = sum(unreached.filter(({ node }) => this.already[node]));
    const change = Math.round(sum(unreached) - this.unreachedAtFirst);
    this.part(".answer strong").textContent = this.phrase(places ? "cut_off" : "none", {
      n: places,
      people,
    });
    this.part(".answer small").textContent = [
      changed.length &&
        this.atFirst.size &&
        this.phrase(change ? "change" : "same", {
          value: (change < 0 ? "−" : "+") + Math.abs(change).toLocaleString("en"),
        }),
      besides && this.phrase("besides", { n: besides }),
    ]
      .filter(Boolean)
      .join(" ");
    this.section.classList.toggle("unchanged", !changed.length);
    this.listChanges(
      changed.filter((feature) => (this.parts.get(feature)?.[0] ?? feature) === feature),
    );
    this.listPlaces();
    for (const button of this.part(".matches").children) this.word(button);
    if (this.map.width) this.draw();
  }

  listChanges(changed) {
    const list = this.part(".changes");
    list.replaceChildren();
    for (const feature of changed) {
      const item = this.named(
        add(list, "li", { class: this.closed.has(feature) ? "closed" : "reopened" }),
        feature,
      );
      const undo = this.phrase("undo", { name: detailsOf(feature)[0] });
      add(
        item,
        "button",
        { class: "screen", title: undo, "aria-label": undo },
        "×",
      ).addEventListener("click", () => {
        this.toggle(feature);
        this.part("input").focus({ preventScroll: true });
      });
    }
  }

  listPlaces() {
    const list = this.part(".cut-off");
    list.replaceChildren();
    for (const { node, people } of this.cutOff.slice(0, MOST_LISTED)) {
      const item = this.named(add(list, "li"), "n" + node);
      if (this.spec.countsPeople) add(item, "span", {}, Math.round(people).toLocaleString("en"));
    }
    if (this.cutOff.length > MOST_LISTED)
      add(list, "li", {}, this.phrase("more", { n: this.cutOff.length - MOST_LISTED }));
  }

  named(element, feature) {
    element.dataset.id = (isNode(feature) ? data.nodes : data.links).ids[position(feature)];
    const name = add(element, "span", {}, detailsOf(feature)[0]);
    if (!isNode(feature) && !name.textContent.includes(element.dataset.id))
      add(name, "small", {}, element.dataset.id);
    return element;
  }

  // Offers what has the text in its name or its id; without any, what matters most.
  search() {
    const text = this.part("input").value.trim();
    const found = text ? this.matches(text) : this.spec.suggested;
    const list = this.part(".matches");
    list.replaceChildren();
    for (const feature of found) {
      const button = this.named(add(list, "button", { value: feature }), feature);
      add(button, "b");
      this.word(button);
      button.addEventListener("click", () => {
        this.isPlace(feature) ? this.pick(feature) : this.toggle(feature);
        if (!this.map.inView(this.map.toScreen(middleOf(feature)))) this.map.show([feature], 0.3);
      });
      for (const name of ["focus", "pointerenter"])
        button.addEventListener(name, () => this.map.highlight([feature]));
      for (const name of ["blur", "pointerleave"])
        button.addEventListener(name, () => this.map.highlight());
    }
    if (text && !found.length) add(list, "small", {}, this.phrase("no_match"));
  }

  isPlace(feature) {
    return isNode(feature) && position(feature) in this.spec.causes;
  }

  word(button) {
    if (!button.value) return;
    const action = this.isPlace(button.value)
      ? "cause"
      : this.closed.has(button.value)
        ? "reopen"
        : "close";
    button.lastChild.textContent = this.phrase(action);
  }

  // The link with that very id comes first; then places, what is closed, structures and other roads.
  matches(typed) {
    const { ids, names, rows } = data.links;
    this.texts ??= ids.map((id, link) => folded(`${rows[link]?.[0] ?? names[link]} ${id}`));
    const text = folded(typed);
    const links = [...ids.keys()].filter(
      (link) => !isConnector[link] && this.texts[link].includes(text),
    );
    const places = Object.keys(this.spec.causes).map((node) => "n" + node);
    const some = (keep) =>
      links
        .filter(keep)
        .slice(0, MOST_MATCHES)
        .map((link) => "l" + link);
    const found = [
      ...some((link) => ids[link] === typed),
      ...places.filter((place) => folded(detailsOf(place)[0]).includes(text)).slice(0, 3),
      ...some((link) => this.closed.has("l" + link)),
      ...some((link) => isStructure[link]),
      ...some(() => true),
    ];
    return [...new Set(found.map((each) => this.parts.get(each)?.[0] ?? each))].slice(
      0,
      MOST_MATCHES,
    );
  }

  draw() {
    const { map } = this;
    map.changes.replaceChildren();
    const lines = add(map.changes, "g", { class: "lines", transform: "scale(0.125)" });
    map.drawNodes(map.changes, {
      ...this.cutOffSymbol,
      members: this.cutOff.map(({ node }) => node),
    });
    const own = [...this.closed].filter((feature) => !this.atFirst.has(feature));
    const kept = [...this.atFirst].filter((feature) => this.closed.has(feature));
    const links = (features) => features.filter((feature) => !isNode(feature)).map(position);
    const asAtFirst = { ...this.closedSymbol, members: links(kept), width: 2 };
    map.drawLinks(lines, asAtFirst);
    map.drawStructures(map.changes, asAtFirst);
    // What the reader has changed may be too short to see, so it has a mark too.
    for (const [features, symbol] of [
      [own, this.closedSymbol],
      [this.reopened, this.reopenedSymbol],
    ]) {
      map.drawLinks(lines, { ...symbol, members: links(features) });
      const marks = features.map((feature) => [middleOf(feature), 7]);
      map.stamp(map.changes, "diamond", marks, {
        fill: symbol.colour,
        stroke: "#fff",
        "stroke-width": 1.5,
      });
    }
  }
}

if (data.whatIf) {
  const whatIf = new WhatIf(
    maps.find((map) => map.figure.dataset.map === "what-if"),
    data.whatIf,
  );
  document.addEventListener("click", ({ target }) => {
    const features = target.dataset?.closes?.split(" ");
    if (!features) return;
    whatIf.load(features);
    whatIf.map.show([...features, ...whatIf.cutOff.map(({ node }) => "n" + node)], 0.6);
    whatIf.section.scrollIntoView();
    whatIf.map.overlay.focus({ preventScroll: true });
  });
}
