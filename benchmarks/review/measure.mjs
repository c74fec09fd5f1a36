// Arguments: SCORES CHROMIUM. Works in the current folder, and prints the times and the memory.
import fs from "node:fs";
import path from "node:path";
import { launch, openTab, serve } from "../../.ci/checks/review-driver.mjs";

const [scores, executablePath] = process.argv.slice(2);
const [names, ...rows] = fs.readFileSync(`${scores}/scores.tsv`, "utf8").trimEnd().split("\n").map((line) => line.split("\t"));
const many = Array.from({ length: 10_000 }, (_, i) => rows[i % rows.length].map((cell, c) => {
  if (["map", "roi_mask"].includes(names[c])) return path.resolve(scores, cell);
  if (["scan_id", "participant_id"].includes(names[c])) return `${cell}-${i}`;
  return names[c] === "motion_score" ? 1 - i / 10_000 : cell;
}));
fs.mkdirSync("many");
fs.writeFileSync("many/scores.tsv", [names, ...many].map((cells) => cells.join("\t") + "\n").join(""));

async function timed(what, job) {
  const start = performance.now();
  await job();
  console.log(`${what}: ${Math.round(performance.now() - start)} ms`);
}

/** Does something in the page, and waits there until a scan of that title has been drawn. */
const untilShown = (tab, key, title) => tab.evaluate(([key, title]) => new Promise((resolve) => {
  if (key.startsWith("#")) location.hash = key;
  else document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const check = () => requestAnimationFrame(
    document.querySelector(".stage:has(.cover[hidden]) h2")?.textContent.startsWith(title) ? resolve : check);
  check();
}), [key, title]);

const browser = await launch(executablePath);
try {
  const tab = await openTab(browser);
  let server;
  await timed("From the command to the first page", async () => {
    server = await serve("many", "out");
    await tab.goto(server.address);
    await tab.locator(".card").first().waitFor();
  });
  for (let i = 0; i < 2 * rows.length; i++) {
    await timed(`${i ? "" : "The list and "}${many[i][0]}`, () => untilShown(tab, i ? "j" : "#look", many[i][0]));
    await tab.locator("[data-action=map]:enabled").waitFor();
  }
  for (const key of ["a", "s"]) {
    await tab.keys(key);
    await timed(`60 slices, one a frame (${key})`, () => tab.evaluate(async () => {
      for (let i = 0; i < 60; i++) {
        document.body.dispatchEvent(new KeyboardEvent("keydown", { key: i < 30 ? "ArrowUp" : "ArrowDown", bubbles: true }));
        await new Promise(requestAnimationFrame);
      }
    }));
  }
  await timed("Ready to paint", () => untilShown(tab, "#paint/0", many[0][0]));
  await tab.keys("Home x");
  await tab.saved();
  for (let i = 0; i < 5; i++) await timed("A stroke saved", () => tab.keys("ArrowUp Space").then(tab.saved));
  await tab.keys("Shift+R");
  await tab.fill("#rater", "A");
  await timed("A sample drawn, and its first scan", () => tab.keys("Enter").then(() => tab.shows("Scan 1 of")));
  for (let turn = 2; turn < 8; turn++) {
    await tab.waitForTimeout(1500);
    await timed("A grade saved, and the next scan", () => untilShown(tab, "1", `Scan ${turn} of`));
  }
  const peakKb = fs.readFileSync(`/proc/${server.pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1];
  console.log(`The server's peak memory: ${Math.round(peakKb / 1000)} MB`);
  await server.kill();
} finally {
  await browser.close();
}
