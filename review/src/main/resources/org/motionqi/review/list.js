// The list of scans. Only the rows in sight exist, so ten thousand cost no more than ten.
import { get } from "./api.js";
import { clamp, count, el, scoreText } from "./dom.js";

const [LINE_PX, LETTERS_A_LINE] = [19, 22];
let known;

/** All rows of the table, each with its number. Only pages that are not blind ask for them. */
export async function allScans() {
  return (known ??= (await get("scans")).map((scan, number) => ({ ...scan, number })));
}

const scored = (scans) => scans.filter((scan) => scan.score !== null);

/** 2D and 3D scans are scored on different scales, so together they go by their grades first. */
function byMotion(scans) {
  const mixed = new Set(scored(scans).map((scan) => scan.kind)).size > 1;
  const grade = (scan) => (mixed ? ["none", "", "mild", "severe"].indexOf(scan.grade) : 0);
  return scored(scans).sort((a, b) => grade(b) - grade(a) || b.score - a.score);
}

/** Each gives the scans to list, in order. */
export const ORDERS = {
  "Most motion first": (scans) => [...byMotion(scans), ...scans.filter((scan) => scan.score === null)],
  "Least motion first": (scans) => byMotion(scans).reverse(),
  "By name": (scans) => scans.toSorted((a, b) => NAMES.compare(a.id, b.id)),
  "With warnings, or failed": (scans) => scans.filter((scan) => scan.remarks),
};
const NAMES = new Intl.Collator("en", { numeric: true });

export class ScanList {
  shown = [];
  current = null;

  /** `note` gives a row's second line, and `open` is told of each choice. */
  constructor(scans, actions, { orders, note, open }) {
    Object.assign(this, { scans, orders, note, open });
    // Long names often differ only at their ends, so each is shown whole.
    const longest = scans.reduce((most, scan) => Math.max(most, scan.id.length), 1);
    this.rowPx = 27 + LINE_PX * Math.ceil(longest / LETTERS_A_LINE);
    const update = () => this.#filter();
    this.search = el("input", { type: "search", placeholder: "Find a name or site  ( / )", "aria-label": "Find", oninput: update });
    this.search.addEventListener("keydown", (event) => event.key === "Enter" && this.choose(this.shown[0]));
    this.order = el("select", { "aria-label": "Order", onchange: update }, Object.keys(orders).map((name) => el("option", name)));
    this.order.addEventListener("change", () => this.order.matches(":hover") && this.order.blur());
    this.tally = el("span.soft", { id: "count" });
    this.rows = el("div", { role: "listbox", "aria-label": "Scans" });
    this.frame = el("div.list", { onscroll: () => this.draw() }, this.rows);
    this.node = el("aside", el("div.filters", this.search, this.order, this.tally), this.frame);
    const step = (by) => () => this.choose(this.shown[clamp(this.shown.indexOf(this.current) + by, 0, this.shown.length - 1)]);
    actions.add({
      next: { label: "Next scan", keys: ["ArrowRight", "j"], run: step(1) },
      previous: { label: "Previous scan", keys: ["ArrowLeft", "k"], run: step(-1) },
      find: { label: "Find a scan", keys: ["/"], run: () => this.search.select() },
    });
    this.#filter();
  }

  choose(scan) {
    if (!scan || scan === this.current) return;
    this.current = scan;
    const top = this.shown.indexOf(scan) * this.rowPx;
    this.frame.scrollTop = clamp(this.frame.scrollTop, top + this.rowPx - this.frame.clientHeight, top);
    this.draw();
    this.open(scan);
  }

  #filter() {
    const words = this.search.value.toLowerCase().split(/\s+/);
    this.shown = this.orders[this.order.value](this.scans).filter((scan) => {
      const text = `${scan.id} ${scan.participant} ${scan.site} ${scan.kind} ${scan.contrast}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
    this.tally.textContent = count(this.shown.length, "scan");
    this.rows.style.height = `${this.shown.length * this.rowPx}px`;
    this.frame.scrollTop = 0;
    this.draw();
  }

  draw() {
    const first = Math.floor(this.frame.scrollTop / this.rowPx);
    const inSight = this.shown.slice(first, first + Math.ceil(Math.max(innerHeight, screen.height) / this.rowPx) + 1);
    this.rows.replaceChildren(...inSight.map((scan, i) => {
      const row = el("div.scan",
        { role: "option", title: scan.id, "aria-selected": scan === this.current, onclick: () => this.choose(scan) },
        el("span", scan.id), el("b", scoreText(scan.score)), el("small", this.note(scan)));
      Object.assign(row.style, { top: `${(first + i) * this.rowPx}px`, height: `${this.rowPx}px` });
      return row;
    }));
  }
}

/** Gives a signal for each new choice, and stops the loading of the one before. */
export function choices(page) {
  let latest;
  page.signal.addEventListener("abort", () => latest?.abort());
  return () => {
    latest?.abort();
    return (latest = new AbortController()).signal;
  };
}

/** Waits a moment, so that running down the list does not have the server read every scan. */
export async function settle(signal) {
  await new Promise((resolve) => setTimeout(resolve, 50));
  signal.throwIfAborted();
}
