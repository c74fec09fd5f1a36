// How well the score agrees with the ratings.
import { get, post } from "./api.js";
import { command, count, el, table } from "./dom.js";
import { doneOf, mayMakeFinal } from "./rate.js";

const CUTS = { severe: "Severe", mild: "Mild or severe" };
const GOOD_AUC = 0.8;
const LEVELS = ["none", "mild", "severe"];

const percent = (share) => `${Math.round(100 * share)}%`;
const decimal = (value) => value.toFixed(2);
const digits = (value) => String(Number(value.toPrecision(3)));

/** A value with its interval. What is not a number comes as text. */
function estimate(found, format) {
  if (!found) return "–";
  return [el("b", format(found.value)), typeof found.low === "number" && el("small", ` (${format(found.low)} to ${format(found.high)})`)];
}

function verdict(cuts, where) {
  const cut = cuts.filter((each) => each.auc).sort((a, b) => Math.min(b.failed, b.passed) - Math.min(a.failed, a.passed))[0];
  if (!cut) return `These grades cannot test the score ${where}: that takes scans of different grades.`;
  const what = cut.from === "severe" ? "severe motion" : "motion";
  const { value, low, high } = cut.auc;
  if (low >= GOOD_AUC) return `The score finds ${what} well ${where}.`;
  if (high < GOOD_AUC) return `The score finds ${what} poorly ${where}. Try painting labels.`;
  if (low > 0.5) return `The score finds ${what} better than chance ${where}. More ratings would show how well.`;
  return `These ratings ${value >= GOOD_AUC ? "are too few to" : "do not"} show that the score finds ${what} ${where}.`;
}

/** Each rated scan's score by its grade, with the thresholds. */
function plot({ points, cuts }) {
  const low = Math.min(0, ...points.map((point) => point.score));
  const high = Math.max(low + 0.001, ...points.map((point) => point.score));
  const step = [0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2].find((s) => (high - low) / s <= 6) ?? (high - low) / 5;
  const ticks = Array.from({ length: Math.ceil((high - low) / step - 1e-9) + 1 }, (_, i) => low + i * step);
  const x = (score) => 62 + (470 * (score - low)) / (ticks.at(-1) - low);
  const y = (grade) => 196 - 64 * LEVELS.indexOf(grade);
  const label = (spec, atX, atY, anchor, text) => el(spec, { x: atX, y: atY, "text-anchor": anchor }, text);
  return el("svg", { viewBox: "0 0 550 272", role: "img", "aria-label": "Scores by grade" },
    ticks.flatMap((tick) => [el("line", { x1: x(tick), x2: x(tick), y1: 36, y2: 228 }), label("text", x(tick), 245, "middle", digits(tick))]),
    LEVELS.map((grade) => label("text", 50, y(grade) + 4, "end", grade)),
    label("text", 297, 266, "middle", "Motion score"),
    points.map((point, i) => el("circle", { cx: x(point.score), cy: y(point.grade) + 40 * (((i * 0.618) % 1) - 0.5), r: 4 })),
    cuts.flatMap((cut, i) => {
      if (!cut.threshold) return [];
      const at = x(cut.threshold.score);
      const leftwards = at > (i ? 110 : 480);
      return [el("line.threshold", { x1: at, x2: at, y1: 4 + 16 * i, y2: 228 }),
        label("text.threshold", at + (leftwards ? -5 : 5), 14 + 16 * i, leftwards ? "end" : "start", CUTS[cut.from])];
    }));
}

function figures(cuts, scans) {
  const row = (name, cell) => [name, ...cuts.map(cell)];
  return table(["To find motion that is", ...cuts.map((cut) => CUTS[cut.from])], [
    row("Rated so", (cut) => `${cut.failed} of ${cut.failed + cut.passed}`),
    row("Share of the archive", (cut) => estimate(cut.share, percent)),
    row("AUC (0.5 is chance)", (cut) => estimate(cut.auc, (auc) => auc.toFixed(3))),
    row("Threshold", (cut) => (cut.threshold ? el("b", String(cut.threshold.score)) : "–")),
    row("It flags", (cut) => (cut.threshold ? `${cut.threshold.flagged.toLocaleString("en")} of ${count(scans, "scan")}` : "–")),
    row("Sensitivity", (cut) => estimate(cut.threshold?.sensitivity, percent)),
    row("Specificity", (cut) => estimate(cut.threshold?.specificity, percent)),
  ]);
}

/** The results for one kind of scan. Those of 2D and 3D scans are never pooled, since their scores have different scales. */
function ofKind(agreement, kind) {
  const own = (all) => all.filter((each) => each.kind === kind);
  const [cuts, points, scans] = [own(agreement.cuts), own(agreement.points), agreement.kinds[kind]];
  const several = Object.keys(agreement.kinds).length > 1;
  const raters = agreement.by_rater.length > 1 ? agreement.by_rater : [];
  const all = count(scans, "scan") + (several ? ` that ${scans === 1 ? "is" : "are"} ${kind}` : "");
  return [
    el("h1", verdict(cuts, several ? `in ${kind} scans` : "in this archive")),
    el("p.soft", points.length === scans ? `From all ${all}. `
      : `Estimated for all ${all} from the ${points.length} that are rated, allowing for how they were drawn. `,
      "In brackets are 95% intervals."),
    raters.length > 0 && [el("h2", `All ${raters.length} raters pooled`),
      el("p.soft", "Each scan has the median of its grades; between two, the worse. The heading above rests on these.")],
    points.length > 0 && el("div.columns",
      el("div.figures", figures(cuts, scans), el("p.soft", "Sensitivity and specificity are cross-validated. The thresholds hold for this model and archive only.")),
      el("div", plot({ points, cuts })),
      raters.map((rater) => el("div.rater", el("h2", `${rater.name} alone`), figures(own(rater.cuts), scans)))),
  ].flat();
}

export async function results(page, number) {
  const sheet = await get(`raters/${number}`);
  const final = await mayMakeFinal(sheet);
  page.signal.throwIfAborted();
  if (!final) return location.replace(`#rate/${number}`);
  const { agreement, commands } = await post(`raters/${number}/agreement`);
  const { cuts, kinds, raters, cautions } = agreement;
  const pairs = raters.map((pair) => [pair.first === pair.second ? `${pair.first}, twice` : `${pair.first} and ${pair.second}`,
    pair.scans, estimate(pair.same, percent), estimate(pair.kappa, decimal)]);
  page.show(el("div.sheet",
    Object.keys(kinds).flatMap((kind) => ofKind(agreement, kind)),
    el("div.columns",
      el("div", el("h2", "How well the raters agree"), pairs.length ? table(["", "Scans", "Same grade", "Weighted κ"], pairs) : el("p.soft", "No scan has been rated twice yet.")),
      el("div", cautions.length > 0 && [el("h2", "Bear in mind"), cautions.map((text) => el("p.caution", text))].flat())),
    el("div.row",
      el("a.button.primary", { href: "#paint" }, "Paint where the model is wrong"),
      doneOf(sheet) < sheet.grades.length && el("a.button", { href: `#rate/${number}` }, "Go on rating"),
      el("a.button", { href: "#rate" }, "Another rater")),
    cuts.some((cut) => cut.threshold) && [el("h2", "Grade the whole archive by these thresholds"),
      el("p.soft", "This command puts them in place of the model's own, in scores.tsv and its report. It scores nothing again."),
      command("grade", commands.grade)],
    el("h2", "The ratings as a table"),
    el("p.soft", "These figures are saved in agreement.json, and the grades in ratings.tsv. For a report on the sample, or to compare other indices:"),
    command("evaluate", commands.evaluate)));
}
