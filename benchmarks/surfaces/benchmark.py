"""Holds analyses on surfaces, and TFCE, to their targets, and prints a Markdown table."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import nibabel
import numpy as np
from nibabel import freesurfer
from scipy import ndimage, stats

import cohorts
import formats
from cohorts import SIDES, Cortex
from commands import HERE, MOTIONQI, analyze, run, workbench

CORES = len(os.sched_getaffinity(0))

# What was checked, what was measured, the target, and whether it is met.
Row = tuple[str, str, str, bool]


def check_formats(work: Path, meshes: dict[str, Cortex], _: argparse.Namespace) -> Iterator[Row]:
    """Files of nibabel and Workbench are read, and ours open in both."""
    study = formats.Study(work, meshes)
    for name, passed in study.checks():
        yield name, "same t" if passed else "another t", "NumPy's t", passed
    passed = study.weights_agree()
    yield "Weights for other tools", "same t" if passed else "another t", "our t", passed


def compared(name: str, ours: np.ndarray, theirs: np.ndarray) -> Row:
    """Two enhanced maps."""
    correlation = np.corrcoef(ours, theirs)[0, 1]
    gap = np.abs(ours - theirs).max() / np.abs(theirs).max()
    measured = f"r = {correlation:.8f}; differs by {gap:.0e} of the peak"
    return f"TFCE against `wb_command {name}`", measured, "r > 0.999", correlation > 0.999


def check_tfce(work: Path, meshes: dict[str, Cortex], _: argparse.Namespace) -> Iterator[Row]:
    """Workbench enhances our t maps with its defaults."""
    study = formats.Study(work, meshes)
    out, stack = work / "out", work / "all.func.gii"
    options = ["--mdi", "motion", "--tfce", "--permutations", 20, "--stack-order", study.order]
    formats.save_gifti(stack, "lh", *((values, "none") for values in study.maps["lh"]))
    analyze(study.order, out, *options, "--stack", stack, "--surface", study.gifti[0])
    workbench("-metric-tfce", study.gifti[0], out / "d_stat.func.gii", work / "wb.func.gii")
    ours, theirs = formats.read(out / "d_tfce.func.gii"), formats.read(work / "wb.func.gii")
    yield compared("-metric-tfce", ours, theirs)

    noise = np.random.default_rng(4).standard_normal((40, 48, 36, formats.PEOPLE))
    volumes = 1 + ndimage.gaussian_filter(noise, (2, 2, 2, 0))
    volumes[:5] = 0
    image = nibabel.Nifti1Image(volumes.astype("f4"), np.diag([-2, 2, 3, 1]))
    nibabel.save(image, work / "all.nii")
    analyze(study.order, out, *options, "--stack", work / "all.nii")
    workbench("-volume-tfce", out / "d_stat.nii.gz", work / "wb.nii.gz")
    ours, theirs = formats.read(out / "d_tfce.nii.gz"), formats.read(work / "wb.nii.gz")
    yield compared("-volume-tfce", ours, theirs)


def check_rates(work: Path, meshes: dict[str, Cortex], given: argparse.Namespace) -> Iterator[Row]:
    """Studies with no effect; see FalsePositives.java."""
    freesurfer.write_geometry(work / "lh.white", meshes["lh"].points, meshes["lh"].triangles)
    builds = (HERE.parent.parent / "target" / "launcher").glob("*/classpath")
    classpath = os.environ.get("MOTIONQI_CLASSPATH") or (
        max(builds, key=lambda path: path.stat().st_mtime).read_text().strip()
    )
    java = ["java", "-Dfile.encoding=UTF-8", "-XX:+UseSerialGC", "-cp", classpath]
    output = run(*java, HERE / "FalsePositives.java", work / "lh.white", given.studies).output
    for line in output.splitlines():
        name, found, count, kind = line.split("\t")
        rate = int(found) / int(count)
        low, high = stats.binomtest(int(found), int(count)).proportion_ci(method="wilson")
        measured = f"{rate:.1%} of {count} ({low:.1%} to {high:.1%})"
        target, met = {
            "exact": ("3.5 to 6.5%", 0.035 <= rate <= 0.065),
            "bound": ("at most 6.5%", rate <= 0.065),
            "shown": ("", True),
        }[kind]
        yield f"False positives: {name}", measured, target, met


def large_study(work: Path, meshes: dict[str, Cortex]) -> list[object]:
    """Makes 300 people on 327,684 vertices unless they are there, and gives the arguments."""
    table, folder = work.parent / "large.tsv", work.parent / "large"
    if not table.exists():
        rng = np.random.default_rng(5)
        people = cohorts.people(300, rng)
        for side in SIDES:
            maps = cohorts.thicknesses(meshes[side], people, 5, rng)
            fine, maps = cohorts.refined(*cohorts.refined(meshes[side], maps))
            cohorts.write_subjects(folder, {side: fine}, people, {side: maps})
        cohorts.write_table(table, people)
    return [table, work / "out", "--subjects-dir", folder, "--fwhm", 10]


def check_size(work: Path, meshes: dict[str, Cortex], _: argparse.Namespace) -> Iterator[Row]:
    """The whole command with its defaults: weights, effects beyond motion, files and report."""
    runs = [analyze(*large_study(work, meshes), "--mdi", "motion") for _ in range(3)]
    least, median, most = sorted(one.seconds for one in runs)
    memory = max(one.peak_gb for one in runs)
    measured = f"{median:.1f} s ({least:.1f} to {most:.1f}), {memory:.2f} GB"
    met = median < 15 and memory < 1.5
    yield f"300 people × 327,684 vertices, {CORES} cores", measured, "under 15 s and 1.5 GB", met


def check_speed(work: Path, meshes: dict[str, Cortex], given: argparse.Namespace) -> Iterator[Row]:
    """Our whole command against a few of MNE's permutations, scaled up and shared among the cores."""
    arguments = large_study(work, meshes)
    ours = analyze(*arguments, "--variance", "motion", "--tfce", "--permutations", 1000)
    peer = [sys.executable, "-B", HERE / "mne_peer.py", work.parent / "large", arguments[0]]
    theirs = 1000 * float(run(*peer, given.mne_draws).output) / CORES
    measured = (
        f"{ours.seconds:.0f} s and {ours.peak_gb:.2f} GB against {theirs:.0f} s (scaled from"
        f" {given.mne_draws}): {theirs / ours.seconds:.0f} times"
    )
    name = f"1,000 TFCE permutations of the same beside MNE-Python, {CORES} cores"
    yield name, measured, "10 times faster", theirs >= 10 * ours.seconds


PARTS = {
    "formats": check_formats,
    "tfce": check_tfce,
    "rates": check_rates,
    "size": check_size,
    "speed": check_speed,
}


def main() -> int:
    """Runs the parts that are asked for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--fsaverage5", type=Path, help="nilearn's datasets/data/fsaverage5")
    parser.add_argument("--studies", type=int, default=1000, help="null studies of each kind")
    parser.add_argument("--mne-draws", type=int, default=10, help="MNE's permutations")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    given = parser.parse_args()
    meshes = {side: cohorts.hemisphere(side, given.fsaverage5) for side in SIDES}
    run(MOTIONQI, "--version")  # It builds a clone, which must not be timed.
    print(f"The cortex is {'fsaverage5' if given.fsaverage5 else 'a folded ellipsoid'}.\n")
    print("| | Measured | Target | |\n|---|---|---|---|")
    missed = False
    for part in given.only:
        work = given.work.resolve() / part
        work.mkdir(parents=True, exist_ok=True)
        for name, measured, target, met in PARTS[part](work, meshes, given):
            verdict = "" if not target else "met" if met else "**missed**"
            print(f"| {name} | {measured} | {target} | {verdict} |", flush=True)
            missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
