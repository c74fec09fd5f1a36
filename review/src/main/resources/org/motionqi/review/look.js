// Looking at scans beside their scores.
import { post } from "./api.js";
import { el, failure, scoreText } from "./dom.js";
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
  const nextSignal = choices(page);
  let current, kept;
  const show = () => viewer.show(...(kept ? [{ ...kept, remarks: kept === current ? null : kept.remarks }, current] : [current]));

  async function loadMap(shown) {
    shown.map ??= shown.scan.loadOverlay(`scans/${shown.row.number}/overlay`, page.signal)
      .catch((error) => shown.remarks.append(` ${error.message}`));
    await shown.map;
    viewer.redraw();
  }

  async function open(row) {
    const signal = nextSignal();
    history.replaceState(null, "", `#look/${row.number}`);
    viewer.say("Loading…");
    try {
      current = { ...(await openScan(row, signal)), remarks: el("p.caution.remarks", row.remarks) };
      show();
      await settle(signal);
      await loadMap(current);
    } catch (error) {
      if (!signal.aborted) viewer.say(el("div", el("p.caution", row.remarks), failure(error, () => open(row))));
    }
  }

  const note = (scan) => [!scan.id.includes(scan.participant) && scan.participant, scan.grade, scan.site, `${scan.kind} ${scan.contrast}`.trim(), scan.remarks && `⚠ ${scan.remarks}`].filter(Boolean).join(" · ");
  const list = new ScanList(scans, actions, { orders: ORDERS, note, open });
  const enabled = () => Boolean(viewer.scan);
  actions.add({
    keep: {
      label: "Keep this scan on the left, and choose another to stand beside it",
      short: "Side by side", keys: ["v"], enabled, pressed: () => Boolean(kept),
      run: () => {
        kept = kept ? null : current;
        show();
        if (kept) return Promise.all([loadMap(kept), actions.run("next")]);
      },
    },
    paint: { label: "Paint this scan", keys: ["p"], enabled, run: () => (location.hash = `paint/${current.row.number}`) },
  });
  page.show(list.node, viewer.desk(el("div.bar", el("span.wide"), actions.group("", "keep", "paint"))));
  list.choose(scans[number] ?? list.shown[0]);
}
