// Works through FOLDER/report.html as a reader would. What the page shows is held to FOLDER/scores.tsv.
// Arguments: FOLDER CHROMIUM.
import assert from "node:assert/strict";
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [folder, executablePath] = process.argv.slice(2);
function readTable(file) {
  const [names, ...rows] = fs.readFileSync(file, "utf8").trimEnd().split("\n").map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
}
const rows = readTable(`${folder}/scores.tsv`);
const ranked = rows
  .filter((row) => row.status === "ok")
  .sort((a, b) => b.motion_score - a.motion_score)
  .map((row) => row.scan_id);
assert.ok(fs.statSync(`${folder}/report.html`).size < 30e6, "the report is too large to pass on");

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"],
});
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  page.setDefaultTimeout(300_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || faults.push(request.url()));
  const names = () => page.locator(".scan h3").allTextContents();
  const current = () => page.locator(".scan.current h3").textContent();
  const matches = async () => Number((await page.textContent("#count")).replace(/.* of |,/g, ""));
  const press = async (keys) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
  };
  const picturesLoad = () =>
    page.$$eval(".scan img", (images) => Promise.all(images.map((image) => image.decode())).then(() => images.length));

  await page.goto(pathToFileURL(`${folder}/report.html`).href);
  assert.deepEqual(await page.locator("h2").allTextContents(),
    ["Scans to check", "Scans without a score", "Distribution", "By site", "By scanner", "All scans"]);
  assert.deepEqual(await page.locator(".check h3").allTextContents(), ranked.slice(0, 12));
  assert.equal(await page.locator(".check img").count(), 12);
  assert.equal(await page.locator(".check .reference").count(), 36);
  assert.equal(await matches(), rows.length);
  assert.deepEqual(await names(), ranked.slice(0, 20));
  assert.equal(await picturesLoad(), 20);

  // Filters
  for (const [filter, keep] of Object.entries({
    failed: (row) => row.status === "failed",
    check: (row) => ["mild", "severe"].includes(row.grade),
    mild: (row) => row.grade === "mild",
    flagged: (row) => row.flagged === "true",
    warned: (row) => row.warnings.includes("markup"),
  })) {
    await page.selectOption("#filter", filter);
    assert.equal(await matches(), rows.filter(keep).length, filter);
  }
  assert.equal(await page.locator(".scan .caution").first().textContent(), "A warning with <b>markup</b></script>.");
  await page.selectOption("#filter", "all");
  await page.fill("#search", "sub-04321");
  assert.deepEqual(await names(), ["sub-04321_T1w"]);
  await page.fill("#search", "");

  // Orders
  await page.selectOption("#sort", "id");
  assert.deepEqual(await names(), rows.slice(0, 20).map((row) => row.scan_id));
  await page.selectOption("#sort", "severity");

  // Keys, across a page
  await page.locator(".scan h3").first().click();
  await press("j ArrowDown k");
  assert.equal(await current(), ranked[1]);
  await press("Home" + " j".repeat(22) + " k");
  assert.equal(await current(), ranked[21]);
  await page.click("#order");
  assert.deepEqual(await names(), ranked.slice(-20).reverse());
  assert.equal(await picturesLoad(), 20, "pictures beside the report");
  assert.deepEqual(faults, []);
} finally {
  await browser.close();
}
