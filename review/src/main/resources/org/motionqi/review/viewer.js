// Three linked planes of a scan, or of two side by side, with the mouse and the keys that move them.
import { clamp, dialogsShown, el } from "./dom.js";
import { GREY_TABLE, Pane, PLANES } from "./pane.js";

/** Where white is, as a multiple of bright brain tissue. */
const WHITE = { brain: 1.3, air: 0.16 };
const WHEEL_STEP = 40;
const FIRST_ZOOM = 1.2;

const upright = () => ({ offsetMm: [0, 0, 0], panMm: [0, 0, 0], zoom: FIRST_ZOOM, level: 0.5, width: 1, air: false });

/** How the user likes to look, which lasts from page to page. */
const habits = { axis: 2, smooth: true, radiological: false };

export class Viewer {
  /** Set by the painting page: {radiusMm, colour, place, drag(from, to), end()}. */
  brush = null;
  #slots = [];
  #axisIn3d;
  #frame = 0;
  #wheel = 0;
  /** Whether the next drawing must have the crosshair in sight. */
  #following = false;

  /** Adds its actions to the page's. A blind viewer has none for the map. */
  constructor(actions, { blind, signal }) {
    this.actions = actions;
    this.view = { ...upright(), ...habits, map: false, roi: false, labels: true, extentMm: [1, 1, 1] };
    this.cover = el("div.cover", "Loading…");
    this.legend = el("div.legend", { hidden: "" }, "Motion 0", el("i"), "1");
    this.stage = el("div.stage", this.legend, this.cover);
    actions.add(this.#viewActions());
    if (!blind) actions.add(this.#mapActions());
    this.toolbar = el("div.bar",
      actions.group("", "axial", "coronal", "sagittal"),
      actions.group("Zoom", "zoomOut", "zoomIn"),
      actions.group("Level", "darker", "brighter"),
      actions.group("Contrast", "flatter", "steeper"),
      actions.group("", "air", "map", "roi", "worst", "reset"));
    const resizing = new ResizeObserver(() => this.redraw());
    resizing.observe(this.stage);
    signal.addEventListener("abort", () => resizing.disconnect());
  }

  /** The toolbar, the planes, and the page's own bar below. */
  desk(bar, click = "move the crosshair") {
    const hint = `Wheel or ↑ ↓: slices · Click: ${click} · Ctrl+wheel: zoom · Shift+drag: pan · `
      + "Right-drag: level and contrast · Double-click: enlarge a plane";
    return el("div.desk", this.toolbar, this.stage, el("div.hint", hint), bar);
  }

  /** The scan that keys act on, once it is on show. */
  get scan() {
    return this.cover.hidden ? this.#slots.at(-1).scan : null;
  }

  get cursor() {
    return this.scan.voxelAt(this.view.offsetMm);
  }

  /** Shows one or two {scan, title, note, remarks}. */
  show(...shown) {
    // Across its slices a 2D scan is a blur, which would pass for motion. 3D scans keep the chosen plane.
    if (!(this.#slots.at(-1)?.scan.sliceAxis >= 0)) this.#axisIn3d = this.view.axis;
    const { sliceAxis } = shown.at(-1).scan;
    this.view.axis = sliceAxis < 0 ? this.#axisIn3d : sliceAxis;
    this.#slots.forEach((slot) => slot.node.remove());
    this.#slots = shown.map(({ scan, title, note, remarks }) => {
      const panes = [2, 1, 0].map((axis) => Object.assign(new Pane(axis, this.view), { scan }));
      panes.forEach((pane) => this.#listen(pane));
      const worst = shown.length > 1 && el("button", { onclick: () => this.#worst(scan) }, "Its worst place");
      const heading = el("h2", title, note && el("span", note), el("span", scan.description), worst, remarks);
      return { scan, panes, worst, node: el("section.viewer", heading, panes.map((pane) => pane.node)), window: "" };
    });
    this.view.extentMm = [0, 1, 2].map((axis) => Math.max(...shown.map(({ scan }) => scan.size[axis] * scan.mm[axis])));
    this.stage.classList.toggle("two", shown.length > 1);
    this.legend.before(...this.#slots.map((slot) => slot.node));
    this.cover.hidden = true;
    this.#draw();
  }

  /** Hides the planes, so that one scan is never taken for the next. */
  say(message) {
    this.cover.replaceChildren(message);
    this.cover.hidden = false;
    this.actions.refresh();
  }

  /** Moves the crosshair to a voxel, and brings it into view. */
  goTo(voxel, axis = this.view.axis, scan = this.scan) {
    this.view.axis = axis;
    this.#point(scan, voxel);
    this.#follow();
    this.redraw();
  }

  /** The same, unless the large pane shows that voxel already. */
  reveal({ voxel, axis }) {
    const seen = axis === this.view.axis && voxel[axis] === this.cursor[axis] && this.#large.shows(voxel);
    if (!seen) this.goTo(voxel, axis);
    this.view.labels = true;
  }

  get #large() {
    return this.#slots.at(-1).panes.find((pane) => pane.large);
  }

  #worst(scan) {
    this.view.zoom = Math.max(this.view.zoom, 2);
    this.goTo(scan.overlay.places.worst, this.view.axis, scan);
  }

  goToSlice({ axis, index }) {
    this.goTo(this.scan.centre.with(axis, index), axis);
  }

  redraw() {
    this.#frame ||= requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    this.#frame = 0;
    const { level, width, air } = this.view;
    for (const name of Object.keys(habits)) habits[name] = this.view[name];
    this.actions.refresh();
    this.legend.hidden = !this.view.map;
    for (const slot of this.#slots) {
      const white = slot.scan.tissue * (air ? WHITE.air : WHITE.brain);
      if (slot.window !== `${white} ${level} ${width}`) {
        slot.window = `${white} ${level} ${width}`;
        slot.greys = new Uint32Array(0x10000).map((_, value) =>
          GREY_TABLE[clamp(Math.round(255 * ((value / white - level) / width + 0.5)), 0, 255)]);
      }
      slot.panes.forEach((pane) => pane.node.classList.toggle("large", pane.large));
      if (slot.worst) slot.worst.disabled = !slot.scan.overlay;
    }
    if (this.#following && this.scan && !this.#large.shows(this.cursor)) this.#large.centre(this.cursor);
    this.#following = false;
    for (const slot of this.#slots) slot.panes.forEach((pane) => pane.draw(slot.greys, this.brush));
  }

  #point(scan, place) {
    this.view.offsetMm = scan.offsetOf(place.map((at, axis) => clamp(Math.round(at), 0, scan.size[axis] - 1)));
  }

  #step(scan, axis, voxels) {
    const cursor = scan.voxelAt(this.view.offsetMm);
    this.#point(scan, cursor.with(axis, cursor[axis] + voxels));
  }

  #follow() {
    this.view.panMm = this.view.offsetMm.map((mm) => mm * (1 - 1 / this.view.zoom));
    this.#following = true;
  }

  #zoom(factor) {
    this.view.zoom = clamp(this.view.zoom * factor, 1, 16);
    if (this.view.zoom < 1.01) Object.assign(this.view, { zoom: 1, panMm: [0, 0, 0] });
  }

  #window(level, factor) {
    this.view.level = clamp(this.view.level + level * this.view.width, -1, 4);
    this.view.width = clamp(this.view.width * factor, 0.03, 8);
  }

  #listen(pane) {
    const { canvas, scan } = pane;
    let drag = null;
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.ondblclick = () => pane.large || this.goTo(this.cursor, pane.axis);
    canvas.onpointerdown = (event) => {
      if (drag) return;
      canvas.setPointerCapture(event.pointerId);
      drag = this.#drag(pane, event);
      canvas.onpointermove(event);
    };
    canvas.onpointermove = (event) => {
      if (this.brush) this.brush.place = pane.large ? pane.placeOf(event) : null;
      drag?.move(event);
      if (drag || this.brush) this.redraw();
    };
    canvas.onpointerleave = () => {
      if (this.brush) this.brush.place = null;
      this.redraw();
    };
    canvas.onpointerup = canvas.onlostpointercapture = () => {
      drag?.end?.();
      drag = null;
    };
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? WHEEL_STEP : 1);
      if (event.ctrlKey || event.metaKey) {
        const place = pane.placeOf(event);
        this.#zoom(Math.exp(-clamp(pixels, -20, 20) / 100));
        if (pane.large && this.view.zoom > 1) pane.bring(place, event);
      } else if (!drag && Math.abs((this.#wheel += pixels)) >= WHEEL_STEP) {
        this.#step(scan, pane.axis, -Math.sign(this.#wheel));
        this.#wheel = 0;
      }
      this.redraw();
    }, { passive: false });
  }

  /** What dragging does, by the button that began it. */
  #drag(pane, start) {
    let place = pane.placeOf(start);
    if (start.button === 2) {
      let last = start;
      return {
        move: (event) => {
          this.#window((event.clientY - last.clientY) / 400, Math.exp((last.clientX - event.clientX) / 200));
          last = event;
        },
      };
    }
    if (start.button === 1 || start.shiftKey) return { move: (event) => pane.large && pane.bring(place, event) };
    if (this.brush && pane.large) return this.#stroke(pane, place);
    return {
      move: (event) => {
        this.#point(pane.scan, pane.placeOf(event));
        this.#following = !pane.large;
      },
    };
  }

  /** A stroke ends as soon as anything but the pointer changes where or what it would paint. */
  #stroke(pane, place) {
    const { brush, view } = this;
    const setting = () => JSON.stringify([view.axis, view.offsetMm, view.panMm, view.zoom, view.radiological, brush.label,
      this.scan === pane.scan, dialogsShown(), pane.canvas.clientWidth, pane.canvas.clientHeight]);
    const first = setting();
    let open = true;
    const end = () => {
      if (open) brush.end(pane.scan);
      open = false;
    };
    const move = (event) => {
      if (setting() !== first || !event.buttons) end();
      if (open) brush.drag(place, (place = pane.placeOf(event)));
    };
    return { move, end };
  }

  /** An action that needs a scan, and changes the picture. */
  #action(label, keys, change, more = {}) {
    const run = () => {
      change();
      this.redraw();
    };
    return { label, keys, run, enabled: () => Boolean(this.scan), ...more };
  }

  #toggle(name, label, key, short) {
    const flip = () => (this.view[name] = !this.view[name]);
    return this.#action(label, [key], flip, { short, pressed: () => this.view[name] });
  }

  #viewActions() {
    const { view } = this;
    const act = this.#action.bind(this);
    const slices = (n) => () => this.#step(this.scan, view.axis, n);
    const plane = (axis, key) =>
      act(`${PLANES[axis].name} plane large`, [key], () => this.goTo(this.cursor, axis), { short: PLANES[axis].name, pressed: () => view.axis === axis });
    const zoom = (factor) => () => {
      this.#zoom(factor);
      this.#follow();
    };
    const ghosts = () => {
      view.air = !view.air;
      if (view.zoom === (view.air ? FIRST_ZOOM : 1)) Object.assign(view, { zoom: view.air ? 1 : FIRST_ZOOM, panMm: [0, 0, 0] });
    };
    const nudge = (side, right, up) => act(`Crosshair ${side.toLowerCase()}`, [`Shift+Arrow${side}`], () => {
      const pane = this.#large;
      this.#step(this.scan, pane.across, right * pane.sign);
      this.#step(this.scan, pane.up, up);
      this.#follow();
      if (this.brush) this.brush.place = null;
    });
    return {
      sliceUp: act("Next slice", ["ArrowUp"], slices(1)),
      sliceDown: act("Previous slice", ["ArrowDown"], slices(-1)),
      leapUp: act("Ten slices on", ["PageUp"], slices(10)),
      leapDown: act("Ten slices back", ["PageDown"], slices(-10)),
      axial: plane(2, "a"),
      coronal: plane(1, "c"),
      sagittal: plane(0, "s"),
      left: nudge("Left", -1, 0),
      right: nudge("Right", 1, 0),
      up: nudge("Up", 0, 1),
      down: nudge("Down", 0, -1),
      zoomIn: act("Zoom in; the view follows the crosshair", ["+", "="], zoom(1.25), { sign: "+" }),
      zoomOut: act("Zoom out", ["-"], zoom(0.8), { sign: "−" }),
      brighter: act("Brighter", ["b"], () => this.#window(-0.06, 1), { sign: "+" }),
      darker: act("Darker", ["B"], () => this.#window(0.06, 1), { sign: "−" }),
      steeper: act("More contrast", ["t"], () => this.#window(0, 0.85), { sign: "+" }),
      flatter: act("Less contrast", ["T"], () => this.#window(0, 1 / 0.85), { sign: "−" }),
      air: act("Show ghosts in the air", ["g"], ghosts, { short: "Ghosts", pressed: () => view.air }),
      smooth: this.#toggle("smooth", "Smooth or square voxels", "i"),
      radiological: this.#toggle("radiological", "Left on the left, or on the right", "f"),
      reset: act("Reset the view", ["Home"], () => Object.assign(view, upright()), { sign: "Reset" }),
    };
  }

  #mapActions() {
    const mapped = () => this.#slots.map((slot) => slot.scan).filter((scan) => scan.overlay);
    const enabled = () => Boolean(this.scan) && mapped().length > 0;
    // Of two scans, first the right one's and then the left one's.
    const worst = () => {
      const here = (scan) => String(scan.voxelAt(this.view.offsetMm)) === String(scan.overlay.places.worst);
      this.#worst(mapped().findLast((scan) => !here(scan)) ?? mapped().at(-1));
    };
    return {
      map: { ...this.#toggle("map", "The motion map", "m", "Map"), enabled },
      roi: { ...this.#toggle("roi", "The outline of the ROI", "r", "ROI"), enabled },
      worst: this.#action("Go to the worst place; of two scans, each in turn", ["w"], worst, { short: "Worst", enabled }),
    };
  }
}
