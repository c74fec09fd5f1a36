// The last page: what has been painted, and the command that learns from it.
import { get } from "./api.js";
import { command, count, el, table } from "./dom.js";
import { allSaved } from "./labels.js";

const ENOUGH_SCANS = 6;

function cautionsOn(scans) {
  const [clean, motion] = ["clean", "motion"].map((kind) => scans.filter((scan) => scan[kind] > 0).length);
  return [
    ...scans.flatMap((scan) => scan.faults),
    !clean && "Nothing is labelled as free of motion, and training needs that. Mark some clean slices in a good scan.",
    clean > 0 && !motion && "No motion is painted, so the model will learn motion only from what it simulates in your clean scans.",
    clean > 0 && motion > 0 && Math.min(clean, motion) < ENOUGH_SCANS
      && `Clean labels are in ${count(clean, "scan")}, and motion in ${motion}. Aim at ${ENOUGH_SCANS} of each: more people help more than more strokes.`,
  ].filter(Boolean);
}

export async function train(page) {
  page.show(el("div.sheet.narrow.soft", "Checking the labels…"));
  await allSaved();
  const { scans, commands } = await get("training");
  if (!scans.length) {
    return page.show(el("div.sheet.narrow", el("h1", "Nothing is painted yet"),
      el("p", "A model learns from a few painted slices in a dozen scans."), el("a.button.primary", { href: "#paint" }, "Paint")));
  }
  const rows = scans.map((scan) =>
    [el("a", { href: `#paint/${scan.number}` }, scan.id), scan.clean.toLocaleString("en"), scan.motion.toLocaleString("en")]);
  page.show(el("div.sheet.narrow",
    el("h1", "Train a model on your labels"),
    table(["Scan", "Voxels with no motion", "Voxels with motion"], rows),
    cautionsOn(scans).map((text) => el("p.caution", text)),
    el("h2", "Fine-tune the shipped model"),
    el("p.soft", "All is saved, so you can end the review with Ctrl+C. Run this where it ran:"),
    command("train", commands.train),
    el("h2", "Afterwards"),
    el("p.soft", "Score your scans with the new model, and review those scores into a new folder. ",
      "The model has seen the scans above, so leave them out if you want to know how good it is."),
    command("score", commands.score)));
}
