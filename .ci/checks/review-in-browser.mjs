// Works through a review as a researcher would, and holds the page to the files that it writes.
// Arguments: SCORES OUT BROWSER. The page's commands are left in files named NAME-command.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { launch, openTab, serve } from "./review-driver.mjs";
import { marks, readNifti, world } from "./review-oblique.mjs";

const [scores, out, executablePath] = process.argv.slice(2);
const OBLIQUE = "sub-005_T1w";
const RATER = "<i>Zoë</i>";
const GRADES = { "sub-001_T1w": "none", "sub-002_T1w": "severe", "sub-003_T1w": "none", "sub-004_T1w": "mild", [OBLIQUE]: "severe" };
const KEYS = { none: "1", mild: "2", severe: "3" };
const scan = readNifti(`scans/${OBLIQUE}.nii.gz`);
const faults = [];

function readTable(file) {
  const [names, ...rows] = fs.readFileSync(file, "utf8").trimEnd().split("\n").map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
}
const ratings = () => Object.fromEntries(readTable(`${out}/ratings.tsv`).map((row) => [row.scan_id, row.rating]));
const sheetOf = (rater) => JSON.parse(fs.readFileSync(`${out}/review.json`)).work.raters[rater];
const labelFile = (id) => `${out}/labels/${id}_annotation.nii.gz`;
const labelled = (id, label) => readNifti(labelFile(id)).values.filter((value) => value === label).length;
const picture = (tab) => tab.$eval(".pane.large canvas", (canvas) => canvas.toDataURL());
const shoot = (tab, name) => process.env.KEEP && tab.screenshot({ path: `${name}.png` });
const keep = async (tab, name) => fs.writeFileSync(`${name}-command`, await tab.textContent(`#${name}-command`));

async function visit(browser, address) {
  const tab = await openTab(browser);
  tab.on("pageerror", (error) => faults.push(error.message));
  tab.on("request", (request) => /^(data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
  await tab.goto(address);
  return tab;
}

async function find(tab, id) {
  await tab.locator(".scan").first().waitFor();
  await tab.keys("/");
  await tab.keyboard.type(id);
  await tab.keys("Enter");
  await tab.shows(id);
}

/** The second click comes when the first has had its effect, as it does on a fast machine. */
async function doubleClick(tab, selector, between) {
  await tab.click(selector);
  await between();
  await tab.$eval(selector, (button) => button.dispatchEvent(new MouseEvent("click", { detail: 2, bubbles: true })));
  await tab.saved();
}

/** Holds back or fails the page's requests for one kind of thing, until the function that it gives is called. */
async function hinder(tab, ending, fail) {
  await tab.evaluate(([ending, fail]) => {
    const real = fetch;
    const held = new Promise((resolve) => (window.release = () => resolve((window.fetch = real))));
    window.fetch = (path, options) => (!path.endsWith(ending) ? real(path, options)
      : fail ? Promise.reject(new TypeError()) : held.then(() => real(path, options)));
  }, [ending, fail]);
  return () => tab.evaluate(() => window.release());
}

async function rateBlind(tab) {
  const received = [];
  const listen = (response) => /\.(js|css)$|\/$/.test(response.url())
    || received.push(response.text().then((text) => response.url().split("/").slice(4) + JSON.stringify(response.headers()) + text));
  await tab.locator(".cards").waitFor();
  tab.on("response", listen);
  await tab.reload();
  await tab.click(".card:has-text('Rate blind')");
  await tab.fill("#rater", RATER);
  await tab.keys("Enter");
  await tab.shows("Scan 1 of 6");
  assert.match(await tab.textContent(".viewer h2"), /<i>Zoë<\/i>/);
  const { turns } = sheetOf(0);

  // A slip, put right.
  await doubleClick(tab, "[data-action=skipped]", () => tab.shows("Scan 2 of 6"));
  assert.deepEqual(sheetOf(0).turns.slice(0, 2).map((turn) => turn.grade), ["skipped", "open"], "a double click gives one grade");
  await tab.keys("ArrowLeft");
  for (const [t, turn] of turns.entries()) {
    await tab.shows(`Scan ${t + 1} of 6`);
    await tab.keys(KEYS[GRADES[turn.scan_id]]);
    await tab.saved();
    assert.equal(ratings()[turn.scan_id], GRADES[turn.scan_id], "on disk when shown as saved");
  }
  tab.off("response", listen);
  assert.ok(received.length > 12);
  for (const text of await Promise.all(received)) assert.doesNotMatch(text, /sub-0|score|overlay/);

  await tab.keys("e");
  const value = Object.fromEntries(readTable(`${scores}/scores.tsv`).map((row) => [row.scan_id, Number(row.motion_score)]));
  // The oblique scan has thick slices. It has the first table to itself, and no part in the second.
  const [failed, passed] = [true, false].map((bad) => Object.keys(GRADES).filter((id) => id !== OBLIQUE && (GRADES[id] === "severe") === bad));
  const auc = failed.flatMap((f) => passed.filter((p) => value[f] > value[p])).length / 3;
  assert.equal(await tab.locator(".figures").nth(1).locator("tr:has-text('AUC') b").first().textContent(), auc.toFixed(3));
}

async function secondRater(tab) {
  await tab.click("text=Another rater");
  await tab.fill("#rater", RATER.toUpperCase());
  await tab.keys("Enter");
  await tab.click("dialog >> text=No, choose another name");
  await tab.fill("#rater", "Bo");
  await tab.keys("Enter");
  const grade = async (from, to) => {
    for (let t = from; t < to; t++) {
      await tab.shows(`Scan ${t + 1} of 6`);
      await tab.keys(sheetOf(1).turns[t].scan_id === OBLIQUE ? "3" : "1");
      await tab.saved();
    }
  };
  await grade(0, 2);
  await tab.keys("e");
  await tab.click("dialog >> text=Show the results");
  await tab.click("a:has-text('Go on rating')");
  await grade(2, 6);
  await tab.evaluate(() => history.back());
  await tab.click("dialog >> text=Go on rating");
  await tab.locator(".cover:has-text('last scan')").waitFor();
  assert.equal(sheetOf(1).locked, 2, "the way back to the results asks before grades become final");
  await tab.keys("e");
  await tab.locator("h2:has-text('All 2 raters pooled')").first().waitFor();
  assert.deepEqual(await tab.locator(".rater tr:has-text('Rated so') td:nth-child(2)").allTextContents(), ["1 of 1", "1 of 1", "1 of 4", "0 of 4"]);
  await shoot(tab, "results");
  await keep(tab, "evaluate");
}

async function look(tab) {
  await tab.keys("Shift+L");
  await find(tab, "sub-002");
  await tab.locator("[data-action=map]:enabled").waitFor();
  const first = await picture(tab);
  const pictures = new Set([first]);
  for (const key of ["w", "m", "m r", "r g", "g ArrowUp", "+", "b", "t", "Shift+ArrowLeft"]) {
    await tab.keys(key);
    pictures.add(await picture(tab));
  }
  assert.equal(pictures.size, 10, "each key changes the picture");
  await tab.keys("Home");
  assert.equal(await picture(tab), first);
  await tab.keys("v");
  await find(tab, "sub-003");
  assert.deepEqual((await tab.locator(".viewer h2").allTextContents()).map((text) => text.slice(0, 7)), ["sub-002", "sub-003"]);
  const worst = [];
  for (const button of await tab.locator("text=Its worst place").all()) {
    await button.click();
    await tab.keys("Shift");
    worst.push(await picture(tab));
  }
  assert.equal(new Set(worst).size, 2, "each scan has its own worst place");
  assert.equal(await tab.locator(".viewer .remarks").count(), 2);
  await shoot(tab, "side-by-side");

  const mend = await hinder(tab, "/image", true);
  await tab.click(".scan >> nth=0");
  await tab.keys("/ Control+a");
  await tab.keyboard.type("sub-004");
  await tab.keys("Enter");
  await tab.locator(".cover >> text=Try again").waitFor();
  await mend();
  await tab.click(".cover >> text=Try again");
  await tab.shows("sub-004");
}

/** The middles of the white patches of the large pane, on the page: the lower, then the upper. */
const brightSpots = (tab) => tab.$eval(".pane.large canvas", (canvas) => {
  const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const white = [];
  for (let i = 0; i < data.length; i += 4) {
    if (data[i] + data[i + 1] + data[i + 2] === 765) white.push([(i / 4) % width, Math.floor(i / 4 / width)]);
  }
  const split = (white[0][1] + white.at(-1)[1]) / 2;
  const box = canvas.getBoundingClientRect();
  return [white.filter((p) => p[1] > split), white.filter((p) => p[1] < split)].map((patch) =>
    [box.left, box.top].map((edge, k) => edge + (Math.min(...patch.map((p) => p[k])) + Math.max(...patch.map((p) => p[k])) + 1) / 2));
});

/** Draws from one bright voxel to another as they appear, and measures the result in the world. */
async function strokeLandsRight(tab, plane, { axis, from, to }) {
  await tab.keys(plane[0]);
  const slice = async () => Number((await tab.textContent(".pane.large .slice")).split(" ")[1]);
  while ((await slice()) !== from[axis]) await tab.keys((await slice()) < from[axis] === (plane !== "coronal") ? "ArrowUp" : "ArrowDown");
  await tab.mouse.move(0, 0);
  await tab.keys("Shift");
  const [start, end] = await brightSpots(tab);
  const step = world(to).map((mm, row) => mm - world(from)[row]);
  const towards = plane === "sagittal" ? "PA"[+(step[1] > 0)] : "LR"[+(step[0] > 0)];
  assert.equal(await tab.textContent(`.pane.large .${end[0] > start[0] ? "right" : "left"}`), towards, plane);
  assert.equal(await tab.textContent(".pane.large .top"), plane === "axial" ? "A" : "S");

  await tab.mouse.move(...start);
  await tab.mouse.down();
  await tab.mouse.move(...end, { steps: 3 });
  await tab.mouse.up();
  await tab.saved();
  const labels = readNifti(labelFile(OBLIQUE));
  assert.deepEqual([labels.size, labels.sform], [scan.size, scan.sform]);
  labels.values.forEach((label, index) => {
    const voxel = labels.voxel(index);
    const p = world(voxel).map((mm, row) => mm - world(from)[row]);
    const along = Math.max(0, Math.min(1, p.reduce((sum, mm, row) => sum + mm * step[row], 0) / Math.hypot(...step) ** 2));
    const mm = voxel[axis] === from[axis] ? Math.hypot(...p.map((at, row) => at - along * step[row])) : Infinity;
    if (Math.abs(mm - 3) > 0.25) assert.equal(label, mm < 3 ? 2 : 0, `${plane}: voxel ${voxel}, ${mm} mm from the stroke`);
  });
}

async function paint(tab) {
  await tab.keys("Shift+P");
  await tab.locator("#advice").waitFor();
  await find(tab, OBLIQUE);
  await tab.keys("Home 2 [ [ i" + " Shift+B".repeat(14));
  assert.equal(await tab.textContent("#brush"), "Brush 6 mm");
  for (const [plane, mark] of Object.entries(marks(scan.size))) {
    if (plane === "coronal") await tab.keys("f +");
    await strokeLandsRight(tab, plane, mark);
    await tab.keys("z");
    await tab.saved();
    assert.ok(!fs.existsSync(labelFile(OBLIQUE)), "undone");
  }
  await tab.keys("y");
  await tab.saved();
  assert.ok(labelled(OBLIQUE, 2) > 10, "redone");

  // By keyboard alone: a clean slice, and a hole erased in it.
  const release = await hinder(tab, "/brain");
  await find(tab, "sub-001");
  await tab.keys("Home a x Shift+L");
  assert.equal(await tab.textContent("#saved"), "Saving…", "the slice waits for its brain");
  await release();
  await tab.saved();
  await tab.keys("Shift+P");
  await tab.locator("#advice").waitFor();
  await find(tab, "sub-001");
  await tab.keys("Home a [ [");
  const whole = labelled("sub-001_T1w", 1);
  assert.ok(whole > 200);
  await tab.keys("3 Space");
  await tab.saved();
  assert.ok(whole - labelled("sub-001_T1w", 1) >= 9 && whole - labelled("sub-001_T1w", 1) <= 13, "a disc of 2 voxels' radius");
}

async function noStrayStrokes(tab) {
  const motion = () => labelled("sub-001_T1w", 2);
  const undo = async () => {
    await tab.keys("z");
    await tab.saved();
    assert.equal(motion(), 0);
  };
  await tab.keys("2");
  await tab.focus("[data-action=larger]");
  await tab.keys("Space [");
  await tab.saved();
  assert.equal(motion(), 0, "Space presses the button, and paints nothing");

  const box = await tab.locator(".pane.large").boundingBox();
  const at = (right) => [box.x + box.width / 2 + right, box.y + box.height / 2];
  await tab.mouse.click(...at(0));
  await tab.saved();
  const dab = motion();
  assert.ok(dab > 0);
  await undo();
  for (const key of ["c", "ArrowUp", "+", "?"]) {
    await tab.keys("Home a");
    await tab.mouse.move(...at(0));
    await tab.mouse.down();
    await tab.keys(key);
    await tab.mouse.move(...at(80), { steps: 2 });
    await tab.mouse.up();
    await tab.saved();
    assert.equal(motion(), dab, `${key} ends the stroke`);
    if (key === "?") await tab.click("dialog >> text=Close");
    await tab.keys("s");
    await undo();
    // Undo shows what it changed.
    await tab.locator(".pane.large .slice:has-text('Axial')").waitFor();
  }

  // Far from the middle of the head, and zoomed in: the crosshair must be in the next plane's picture.
  await tab.keys("Home a + + + + + + + + PageUp c");
  const crosshair = await tab.$eval(".pane.large canvas", (canvas) =>
    new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer).includes(0xffffd08f));
  assert.ok(crosshair, "the view follows the crosshair into another plane");
  await tab.keys("Home a");
}

async function nothingIsLost(browser, tab, server) {
  const counts = () => [1, 2].map((label) => labelled("sub-001_T1w", label));
  const alarm = (page) => page.locator("dialog.alarm", { hasText: "not saved" });

  const other = await visit(browser, tab.url());
  await other.shows("sub-001");
  await tab.keys("2 Space");
  await tab.saved();
  const [clean, motion] = counts();
  await other.keys("Home a PageUp ArrowDown ArrowDown ArrowDown ArrowDown ArrowDown ArrowDown 1 Space");
  await alarm(other).waitFor();
  assert.deepEqual(counts(), [clean, motion], "the second tab has not overwritten the first");
  await other.click("text=Add my stroke to it");
  await other.saved();
  assert.ok(counts()[0] > clean && counts()[1] === motion, "both strokes are kept");

  // The first tab is now behind. Its dab changes nothing that it knows of, and is still checked.
  await tab.keys("Space");
  await tab.click("text=Give mine up");
  await tab.locator("#saved[data-state=dropped]").waitFor();
  await tab.keys("Shift+ArrowLeft Shift+ArrowLeft Shift+ArrowLeft Space");
  await tab.saved();
  const more = counts()[1];
  assert.ok(more > motion);
  await other.keys("Home a x");
  await other.click("text=Add my stroke to it");
  await other.saved();
  assert.equal(counts()[1], more, "a clean slice spares the other tab's motion");
  await other.close();

  // A limit on the size of files stands in for a full disk.
  await tab.reload();
  await tab.shows("sub-001");
  const limit = (bytes) => execFileSync("prlimit", [`--pid=${server.pid}`, `--fsize=${bytes}:`]);
  const before = counts();
  limit(40);
  await tab.keys("Home a ArrowDown 2 Space");
  await alarm(tab).waitFor();
  assert.equal(await tab.textContent("#saved"), "Not saved");
  assert.deepEqual(counts(), before);
  limit("unlimited");
  await tab.click("text=Try again");
  await tab.saved();
  assert.ok(counts()[1] > before[1]);

  const atKill = counts();
  await server.kill();
  await tab.keys("ArrowDown Space");
  await alarm(tab).waitFor();
  const again = await serve(scores, out);
  assert.notEqual(again.address, server.address);
  await tab.click("text=Try again");
  await tab.saved();
  assert.ok(counts()[1] > atKill[1], "the waiting stroke reaches the new server");
  const fresh = await visit(browser, again.address);
  assert.match(await fresh.textContent(".cards"), /<i>Zoë<\/i>: 6 of 6 done.*2 scans painted/);
  assert.deepEqual(ratings(), GRADES);
  await fresh.keys("Shift+M");
  await keep(fresh, "train");
  assert.deepEqual(await fresh.locator("tr:has-text('sub-001') td + td").allTextContents(), counts().map((n) => n.toLocaleString("en")));
  await keep(fresh, "score");
  await again.kill();
}

const browser = await launch(executablePath);
try {
  const server = await serve(scores, out);
  assert.match(server.address, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  const tab = await visit(browser, server.address);
  await rateBlind(tab);
  await secondRater(tab);
  await look(tab);
  await paint(tab);
  await noStrayStrokes(tab);
  await nothingIsLost(browser, tab, server);
  assert.deepEqual(faults, []);
} finally {
  await browser.close();
}
