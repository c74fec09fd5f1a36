// Looking at scans beside their scores.
import { post } from "./api.js";
import { el, scoreText } from "./dom.js";
import { allScans, choices, ORDERS, ScanList, settle } from "./list.js";
import { Scan } from "./scan.js";
import { Viewer } from "./viewer.js";

/** Loads a scan that is shown with its name and score, which the ratings then record. */
export async function openScan(row, signal) {
  await settle(signal);
  const scan = await Scan.load(`scans/${row.number}/image`, signal);
  signal.throwIfAborted();
  post(`scans/${row.number}/opened`).catch(() => {});
  return { scan, row, title: row.id, note: `Score ${scoreText(row.score)}` };
}

export async function look(page, number) {
  const scans = await allScans();
  const { actions } = page;
  const viewer = new Viewer(actions, page);
  const remarks = el("span.wide.caution", { id: "remarks" });
  const nextSignal = choices(page);
  let current, kept;
  const show = () => viewer.show(...(kept ? [kept, current] : [current]));

  async function open(row) {
    const signal = nextSignal();
    history.replaceState(null, "", `#look/${row.number}`);
    remarks.textContent = row.remarks;
    viewer.say("Loading…");
    try {
      current = await openScan(row, signal);
      show();
    } catch (error) {
      if (!signal.aborted) viewer.say(error.message);
      return;
    }
    const loading = current;
    // Not stopped by the next choice, if the scan has been kept meanwhile.
    await settle(signal).then(() => loading.scan.loadOverlay(`scans/${row.number}/overlay`, page.signal)).catch((error) => {
      if (!signal.aborted) remarks.append(` ${error.message}`);
    });
    viewer.redraw();
  }

  const note = (scan) => [scan.site, scan.contrast, scan.remarks && `⚠ ${scan.remarks}`].filter(Boolean).join(" · ");
  const list = new ScanList(scans, actions, { orders: ORDERS, note, open });
  const enabled = () => Boolean(viewer.scan);
  actions.add({
    keep: {
      label: "Keep this scan on the left, and choose another to stand beside it",
      short: "Side by side", keys: ["v"], enabled, pressed: () => Boolean(kept),
      run: () => {
        kept = kept ? null : current;
        show();
        if (kept) return actions.run("next");
      },
    },
    paint: { label: "Paint this scan", keys: ["p"], enabled, run: () => (location.hash = `paint/${current.row.number}`) },
  });
  page.show(list.node, viewer.desk(el("div.bar", remarks, actions.group("", "keep", "paint"))));
  list.choose(scans[number] ?? list.shown[0]);
}
