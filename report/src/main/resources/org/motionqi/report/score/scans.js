"use strict";
(() => {
  const PAGE_SIZE = 20;
  const ORDERS = {
    severity: "Motion",
    id: "Name",
    type: "Type",
    site: "Site",
    scanner: "Scanner",
    voxel: "Voxels",
    roi_ml: "ROI (ml)",
    motion_uncertainty: "Uncertainty",
    tenengrad: "Tenengrad",
    average_edge_strength: "Edge strength",
    background_noise: "Background noise",
  };
  const byId = (id) => document.getElementById(id);
  const address = (path) => path.split("/").map(encodeURIComponent).join("/");
  const scans = JSON.parse(byId("scan-data").textContent);
  const collator = new Intl.Collator("en", { numeric: true });
  scans.forEach((scan, index) => {
    scan.rank = index + 1;
    scan.words = [scan.id, scan.participant, scan.source, scan.type, scan.site, scan.scanner, scan.voxel, scan.message]
      .concat(scan.warnings).join(" ").toLowerCase();
    scan.picture = scan.preview && address(scan.preview);
  });
  for (const item of byId("plain-list").children) {
    scans[item.dataset.row].picture = item.querySelector("img").src;
  }
  byId("plain-list").remove();
  byId("viewer").hidden = false;

  const FILTERS = {
    all: () => true,
    flagged: (scan) => scan.flagged,
    warned: (scan) => scan.warnings.length > 0,
    failed: (scan) => scan.score === undefined,
    check: (scan) => scan.check,
    severe: (scan) => scan.grade === "severe",
    mild: (scan) => scan.grade === "mild",
    none: (scan) => scan.grade === "none",
  };
  let shown = [];
  let current = 0;
  let descending = true;
  let drawnFrom = -1;

  function select() {
    const words = byId("search").value.toLowerCase().split(/\s+/);
    const keep = FILTERS[byId("filter").value];
    const key = byId("sort").value;
    shown = scans.filter((scan) => keep(scan) && words.every((word) => scan.words.includes(word)));
    shown.sort((a, b) => {
      if (a[key] === undefined || b[key] === undefined) {
        return (a[key] === undefined) - (b[key] === undefined);
      }
      const order = typeof a[key] === "string" ? collator.compare(a[key], b[key]) : a[key] - b[key];
      return descending ? -order : order;
    });
    current = 0;
    drawnFrom = -1;
    draw();
  }

  function add(parent, tag, className, text = "") {
    const element = parent.appendChild(document.createElement(tag));
    element.className = className;
    element.textContent = text;
    return element;
  }

  function card(scan, index) {
    const item = add(byId("scans"), "article", "scan");
    item.tabIndex = -1;
    item.addEventListener("click", () => {
      current = index;
      draw();
    });
    if (scan.picture) {
      const planes = add(item, "div", "planes");
      const image = add(planes, "img", "");
      image.alt = "Three planes of " + scan.id;
      image.addEventListener("error", () => (planes.textContent = scan.preview + " was not found."));
      image.src = scan.picture;
    }
    const about = add(item, "div", "about");
    add(about, "h3", "", scan.id).title = scan.source;
    if (!scan.id.includes(scan.participant)) add(about, "p", "", scan.participant);
    if (scan.score === undefined) {
      add(about, "p", "failure", scan.message);
    } else {
      const line = add(about, "p", "");
      add(line, "span", "score", scan.score.toFixed(3));
      if (scan.grade) add(line, "span", "grade " + scan.grade, scan.grade);
      add(line, "span", "facts", " rank " + scan.rank);
      if (scan.flagged) add(line, "b", "flag", " flagged");
      if (scan.check) add(about, "p", "", scan.place);
      if (scan.close_up) {
        const link = add(add(about, "p", ""), "a", "", "Close-up of the slice with most motion");
        link.href = address(scan.close_up);
        link.target = "_blank";
      }
    }
    const facts = Object.keys(ORDERS).slice(2).filter((key) => scan[key] !== undefined);
    const brief = (value) => (typeof value === "number" && value < 100 ? value.toPrecision(3) : value);
    add(about, "p", "facts", facts.map((key) => ORDERS[key] + " " + brief(scan[key])).join(" · "));
    scan.warnings.forEach((warning) => add(about, "p", "caution", warning));
  }

  function draw() {
    const first = current - (current % PAGE_SIZE);
    const page = shown.slice(first, first + PAGE_SIZE);
    if (first !== drawnFrom) {
      byId("scans").replaceChildren();
      page.forEach((scan, i) => card(scan, first + i));
      drawnFrom = first;
    }
    [...byId("scans").children].forEach((item, i) => item.classList.toggle("current", first + i === current));
    byId("count").textContent = shown.length
      ? `${first + 1}–${first + page.length} of ${shown.length.toLocaleString("en")}`
      : "No scan matches";
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + PAGE_SIZE >= shown.length;
    byId("order").textContent = descending ? "High first" : "Low first";
    byId("scans").classList.toggle("bare", !byId("overlay").checked);
  }

  function moveTo(index) {
    current = Math.max(0, Math.min(shown.length - 1, index));
    draw();
    const item = byId("scans").children[current % PAGE_SIZE];
    item?.focus({ preventScroll: true });
    item?.scrollIntoView({ block: "nearest" });
  }

  function turnPage(step) {
    moveTo(drawnFrom + step * PAGE_SIZE);
  }

  const LETTERS = {
    j: () => moveTo(current + 1),
    k: () => moveTo(current - 1),
    o: () => byId("overlay").click(),
    "/": () => byId("search").focus(),
  };
  // These scroll the page until a scan has the focus.
  const LIST_KEYS = {
    ArrowDown: LETTERS.j,
    ArrowUp: LETTERS.k,
    ArrowRight: () => turnPage(1),
    ArrowLeft: () => turnPage(-1),
    Home: () => moveTo(0),
    End: () => moveTo(shown.length - 1),
  };

  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target === byId("search")) {
      if (event.key === "Enter") moveTo(current);
      return;
    }
    if (event.target.tagName === "SELECT") return;
    const inList = byId("scans").contains(event.target);
    const action = LETTERS[event.key.toLowerCase()] ?? (inList ? LIST_KEYS[event.key] : undefined);
    if (!action) return;
    event.preventDefault();
    action();
  });

  for (const [key, label] of Object.entries(ORDERS)) {
    if (scans.some((scan) => scan[key] !== undefined)) add(byId("sort"), "option", "", label).value = key;
  }
  for (const option of [...byId("filter").options]) {
    if (!scans.some(FILTERS[option.value])) option.remove();
  }
  byId("search").addEventListener("input", select);
  byId("filter").addEventListener("change", select);
  byId("sort").addEventListener("change", () => {
    descending = !["id", "type", "site", "scanner", "voxel"].includes(byId("sort").value);
    select();
  });
  byId("order").addEventListener("click", () => {
    descending = !descending;
    select();
  });
  byId("overlay").addEventListener("change", draw);
  byId("previous").addEventListener("click", () => turnPage(-1));
  byId("next").addEventListener("click", () => turnPage(1));
  select();
})();
