// What the pointer, the keys, the legend, the tables and the printer do to the maps.

const DRAG_PIXELS = 4;
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// A map may have `pick`, which is given the feature that was clicked, or is under the keys' cross.
function listen(map) {
  const svg = map.overlay;
  let held = null;
  svg.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    held = { point: map.under(event), x: event.clientX, y: event.clientY };
    map.located = undefined;
    svg.setPointerCapture(event.pointerId);
    map.describe(map.nearest(held.point));
  });
  svg.addEventListener(
    "pointerup",
    () => held && !held.dragged && map.pick?.(map.nearest(held.point)),
  );
  svg.addEventListener("lostpointercapture", () => (held = null));
  svg.addEventListener("pointermove", (event) => {
    const point = map.under(event);
    if (!held) return map.describe(map.nearest(point));
    held.dragged ||= Math.hypot(event.clientX - held.x, event.clientY - held.y) > DRAG_PIXELS;
    if (held.dragged) map.moveTo(map.centre.map((v, k) => v + held.point[k] - point[k]));
  });
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && map.describe());
  svg.addEventListener("dblclick", (event) => map.zoom(2, map.under(event)));
  svg.addEventListener(
    "wheel",
    (event) => {
      // The wheel goes on scrolling the page until the reader has taken hold of the map.
      if (!event.ctrlKey && document.activeElement !== svg) return;
      if (event.deltaY > 0 && map.scale === map.least && !event.ctrlKey) return;
      event.preventDefault();
      map.zoom(2 ** clamp(-event.deltaY / (event.deltaMode ? 6 : 200), -1, 1), map.under(event));
    },
    { passive: false },
  );
  svg.addEventListener("keydown", (event) => {
    const step = STEPS[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    const picks = map.pick && (event.key === "Enter" || event.key === " ");
    if (event.ctrlKey || event.metaKey || !(step || factor || picks)) return;
    event.preventDefault();
    const pixels = map.pick && !event.shiftKey ? REACH : 80;
    if (picks) map.pick(map.nearest(map.centre));
    else if (step) map.moveTo(map.centre.map((v, k) => v + (pixels * step[k]) / map.scale));
    else map.zoom(factor);
    if (map.pick) map.describe(map.nearest(map.centre));
  });
  for (const button of map.figure.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => {
      if (+button.dataset.zoom) return map.zoom(+button.dataset.zoom);
      map.located = undefined;
      map.describe();
      map.reset();
    });
  }
  for (const input of map.figure.querySelectorAll("[data-layer] input")) {
    input.addEventListener("change", () => {
      map.choose(+input.closest("[data-layer]").dataset.layer);
      map.draw();
    });
  }
  addEventListener("resize", () => map.width && map.resize());
}

const maps = [...document.querySelectorAll("[data-map]")].map((figure) => new RoadMap(figure));
maps.forEach(listen);

// The maps of a large network are drawn as the reader comes near them.
const approaching = new IntersectionObserver(
  (entries) =>
    entries.forEach(
      (entry) => entry.isIntersecting && maps.find((map) => map.frame === entry.target).resize(),
    ),
  { rootMargin: "200px" },
);
for (const map of maps) linkCount > QUICK_LINKS ? approaching.observe(map.frame) : map.resize();

// The paper's layout is put on the screen for a moment, so that each map can be fitted to its frame.
for (const [name, media] of [
  ["beforeprint", "all"],
  ["afterprint", "print"],
]) {
  addEventListener(name, () => {
    document.getElementById("paper").media = media;
    for (const map of maps) map.resize();
  });
}

document.addEventListener("click", (event) => {
  const feature = event.target.dataset?.feature;
  if (!feature) return;
  event.preventDefault();
  const own = maps.find((map) => event.target.closest("article, section").contains(map.figure));
  (own ?? maps[0]).locate(feature.split(" "));
});
