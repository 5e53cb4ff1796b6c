// Which part of the network a map's frame shows, and how large. A subclass has `draw`.

const MOST_ZOOM = 400;
// With more links, a view that moves is drawn again only when it rests.
const QUICK_LINKS = 20000;

class View {
  constructor(figure) {
    this.figure = figure;
    this.spec = data.maps[figure.dataset.map];
    this.frame = figure.querySelector(".frame");
    this.picture = figure.querySelector(".picture");
    this.overlay = figure.querySelector(".overlay");
    const tall = (data.home[3] - data.home[1]) / (data.home[2] - data.home[0] || 1);
    this.frame.style.setProperty("--shape", 1 / (this.spec.small ? 0.72 : clamp(tall, 0.55, 0.82)));
  }

  // A view that the reader has zoomed to is kept. On paper, marks and letters are smaller.
  resize() {
    const shrink = +getComputedStyle(this.frame).getPropertyValue("--shrink");
    const [width, height] = [this.frame.clientWidth / shrink, this.frame.clientHeight / shrink];
    if (Math.min(width, height) < 50 || (width === this.width && height === this.height)) return;
    const zoom = this.moved && this.scale / this.usual;
    [this.width, this.height] = [width, height];
    for (const svg of [this.picture, this.overlay])
      svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.usual = this.scaleFor(data.home);
    this.least = Math.min(this.scaleFor(whole), this.usual);
    if (!zoom) return this.reset();
    this.scale = zoom * this.usual;
    this.draw();
  }

  scaleFor([left, top, right, bottom]) {
    const room = (size, margin) => size - Math.min(margin, size / 5);
    return Math.min(
      room(this.width, 110) / (right - left || 1),
      room(this.height, 44) / (bottom - top || 1),
    );
  }

  reset() {
    this.moved = false;
    if (this.spec.focus.length)
      this.fit(boxOf(this.spec.focus.flatMap(pointsOf)), this.spec.small ? 0.8 : 0.6);
    else this.fit(data.home, 1);
  }

  fit(box, share) {
    const closest = this.usual * Math.max(4, Math.sqrt(linkCount) / 6);
    this.scale = clamp(share * this.scaleFor(box), this.least, closest);
    this.centre = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    this.draw();
  }

  toScreen([x, y]) {
    const along = (v, centre, size) => Math.round(8 * ((v - centre) * this.scale + size / 2)) / 8;
    return [along(x, this.centre[0], this.width), along(y, this.centre[1], this.height)];
  }

  under(event) {
    const { left, top, width } = this.overlay.getBoundingClientRect();
    const ratio = this.width / width;
    return [
      this.centre[0] + ((event.clientX - left) * ratio - this.width / 2) / this.scale,
      this.centre[1] + ((event.clientY - top) * ratio - this.height / 2) / this.scale,
    ];
  }

  inView([x, y], margin = 0) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  zoom(factor, about = this.centre) {
    const before = this.scale;
    this.scale = clamp(before * factor, this.least, this.usual * MOST_ZOOM);
    this.moveTo(this.centre.map((v, k) => about[k] + ((v - about[k]) * before) / this.scale));
  }

  moveTo(centre) {
    this.centre = centre.map((v, k) => clamp(v, whole[k], whole[k + 2]));
    this.moved = true;
    clearTimeout(this.pending);
    this.pending = setTimeout(() => this.draw(), linkCount > QUICK_LINKS ? 150 : 0);
    const shift = this.centre.map((v, k) => `${(this.drawn.centre[k] - v) * this.scale}px`);
    this.picture.style.transform = `translate(${shift}) scale(${this.scale / this.drawn.scale})`;
  }

  show(features, share) {
    this.resize();
    this.moved = true;
    this.fit(boxOf(features.flatMap(pointsOf)), share);
  }
}
