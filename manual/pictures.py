"""Draws the manual's pictures from what manual/pictures has left in WORK. Usage: pictures.py WORK OUT"""
import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nibabel as nib
import numpy as np

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#777777"
plt.switch_backend("agg")
plt.rcParams.update({"font.size": 11, "axes.titlesize": 12, "axes.spines.top": False, "axes.spines.right": False})


def rows(table: Path) -> list[dict[str, str]]:
    with open(table, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def one(folder: Path, pattern: str) -> Path:
    (file,) = folder.glob(pattern)
    return file


class Slicer:
    """One axial slice, at a depth below the top of the head, of images on one grid. Left is on the left."""

    def __init__(self, still: Path, depth_mm: float, width_mm: float, height_mm: float):
        image = nib.as_closest_canonical(nib.load(still))
        values, self.mm = image.get_fdata(), image.header.get_zooms()
        head = values > 0.25 * np.percentile(values, 99)
        self.z = int(np.flatnonzero(head.sum(axis=(0, 1)) > 100)[-1] - depth_mm / self.mm[2])
        inside = np.argwhere(head[:, :, self.z])
        x, y = ((inside.min(axis=0) + inside.max(axis=0)) / 2 + 0.5) * self.mm[:2]
        self.limits = {"xlim": (x - width_mm / 2, x + width_mm / 2), "ylim": (y - height_mm / 2, y + height_mm / 2)}
        self.white = np.percentile(values[:, :, self.z][head[:, :, self.z]], 90)

    def read(self, file: Path) -> np.ndarray:
        return nib.as_closest_canonical(nib.load(file)).get_fdata()[:, :, self.z].T

    def draw(self, axes, values: np.ndarray, **style):
        extent = (0, values.shape[1] * self.mm[0], 0, values.shape[0] * self.mm[1])
        shown = axes.imshow(values, origin="lower", extent=extent, **style)
        axes.set(xticks=[], yticks=[], facecolor="black", **self.limits)
        axes.spines[:].set_visible(False)
        return shown

    def scan(self, axes, file: Path) -> None:
        self.draw(axes, self.read(file), cmap="gray", vmin=0, vmax=1.15 * self.white, interpolation="lanczos")


def heads(work: Path, out: Path) -> None:
    """Two people, still and with nods of two sizes, with the maps and scores that motionqi gave."""
    scores = {row["scan_id"]: row for row in rows(work / "scores/scores.tsv")}
    figure, grid = plt.subplots(2, 6, figsize=(12, 5.6), layout="constrained", facecolor="black")
    figure.get_layout_engine().set(w_pad=0.01, h_pad=0.06, wspace=0, hspace=0)
    versions = {"still1": "still", "moved1a": "nods of 1°", "moved1b": "nods of 3°"}
    columns = iter(grid.T)
    for person in "sub-08", "sub-13":
        slicer = Slicer(one(work / "graded/scans", f"{person}*still1*"), 58, 172, 215)
        for version, words in versions.items():
            file = one(work / "graded/scans", f"{person}*{version}_*")
            row = scores[file.name.removesuffix(".nii.gz")]
            above, below = next(columns)
            slicer.scan(above, file)
            slicer.scan(below, file)
            motion = slicer.read(work / "scores" / row["map"])
            shown = slicer.draw(below, np.ma.masked_equal(motion, 0), cmap="inferno", vmin=0, vmax=1, alpha=0.8)
            above.set_title(f"{person}, {words}", color="white")
            below.set_xlabel(f"score {float(row['motion_score']):.2f}", color="white", fontsize=13)
    bar = figure.colorbar(shown, ax=grid, shrink=0.6, aspect=25, pad=0.01, ticks=[0, 0.5, 1])
    bar.set_label(f"Probability of motion, model {row['model_version']}", color="white")
    bar.ax.tick_params(colors="white")
    figure.savefig(out / "heads.jpg", dpi=125, pil_kwargs={"quality": 90})


def motion(work: Path, out: Path) -> None:
    """One head under three kinds of movement, each below its trajectory."""
    scans = work / "kinds/scans"
    still = one(scans, "*still1*")
    slicer = Slicer(still, 55, 180, 225)
    figure, (above, below) = plt.subplots(
        2, 4, figsize=(11, 4.9), height_ratios=[1, 3.8], layout="constrained")
    twins = {row["family"]: row for row in rows(work / "kinds/simulations.tsv") if row["qc"] == "fail"}
    for copy, (family, title) in enumerate({"": "Still", "nod": "Nods", "tremor": "Tremor", "jerk": "Jerks"}.items()):
        mm = [0.0, 0.0]
        if family:
            mm = [float(shot["displacement_mm"]) for shot in rows(work / "kinds" / twins[family]["trajectory"])]
        slicer.scan(below[copy], one(scans, twins[family]["scan_id"] + ".*") if family else still)
        above[copy].plot(np.linspace(0, 1, len(mm)), mm, color=ORANGE)
        above[copy].sharey(above[0])
        above[copy].tick_params(labelleft=not copy)
        above[copy].set(title=title, xticks=[0.1, 0.5, 0.9], xticklabels=["start", "middle", "end"])
    above[0].set_ylabel("Moved, mm")
    above[0].autoscale(axis="y")
    figure.savefig(out / "concepts-motion.jpg", dpi=120, pil_kwargs={"quality": 90})


def noise_and_bias(out: Path) -> None:
    """Invented numbers: two groups of one true thickness, of which one moves more."""
    random = np.random.default_rng(1)
    figure, (noise, bias) = plt.subplots(1, 2, figsize=(10, 3.6), sharey=True, layout="constrained")
    for name, colour, shape in ("Controls", BLUE, (2, 7)), ("Patients", ORANGE, (5, 3)):
        index, error = random.beta(*shape, 120), random.standard_normal(120)
        for axes, mm in ((noise, 2.5 + error * np.sqrt(0.001 + 0.06 * index**3)),
                         (bias, 2.5 + 0.032 * error - 0.4 * index**2)):
            axes.scatter(index, mm, s=12, color=colour, alpha=0.6, linewidths=0, label=name)
            axes.axhline(mm.mean(), color=colour, linewidth=1.5)
    noise.set(title="Noise: the scatter grows, and the means agree", xlabel="Motion index",
              ylabel="Measured thickness, mm")
    bias.set(title="Bias: the means part, with no true difference", xlabel="Motion index")
    bias.legend(frameon=False, markerscale=2)
    figure.savefig(out / "concepts-bias.png", dpi=110)


def weights(out: Path) -> None:
    """Invented numbers: the exact standard errors of a mean, where the variance is known."""
    random = np.random.default_rng(1)
    index = np.sort(random.beta(1.5, 4, 100))
    variance = 1 + 60 * index**3
    figure, (fit, weight, error) = plt.subplots(1, 3, figsize=(11, 3.3), layout="constrained")
    fit.scatter(index, variance * random.chisquare(30, 100) / 30, s=12, color=GREY, label="Scans")
    fit.plot(index, variance, color=BLUE, label="Noise model")
    fit.set(title="1. Variance follows the index", xlabel="Motion index", ylabel="Residual variance")
    fit.legend(frameon=False)
    weight.plot(index, 1 / variance, color=BLUE, label="Weights")
    weight.step(index, np.arange(100) < 80, color=ORANGE, where="mid", label="Exclusion")
    weight.set(title="2. Its inverse is the weight", xlabel="Motion index", ylabel="Weight")
    weight.legend(frameon=False)
    errors = np.array([variance.sum() / 100**2, variance[:80].sum() / 80**2, 1 / (1 / variance).sum()]) ** 0.5
    bars = error.bar(["All alike", "Worst 20%\nexcluded", "Weighted"], errors / errors[0], color=[GREY, ORANGE, BLUE])
    error.bar_label(bars, fmt="%.2f")
    error.set(title="3. The estimate is more precise", ylabel="Relative standard error", ylim=(0, 1.1))
    figure.savefig(out / "concepts-weights.png", dpi=110)


if __name__ == "__main__":
    work_folder, images = map(Path, sys.argv[1:])
    heads(work_folder, images)
    motion(work_folder, images)
    noise_and_bias(images)
    weights(images)
