"""The speed of resampling, by whole commands. MOTIONQI names another launcher than the project's."""

from __future__ import annotations

import os
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "statistics"))

from analysis_data import DESIGN, FULL_VOXELS, make_maps, make_table  # noqa: E402
from benchmark import Timing, row, timed, verdict  # noqa: E402

CORES = len(os.sched_getaffinity(0))
MAPS = f"300 maps × {FULL_VOXELS:,} voxels"

# The work, what was measured, the target, and whether it is met.
Row = tuple[str, str, str, bool]


def motionqi(work: Path, *arguments: object) -> Timing:
    """One command."""
    launcher = os.environ.get("MOTIONQI", HERE.parent.parent / "motionqi")
    return timed(launcher, *arguments, "--temp-dir", work, "--overwrite", "-o", work / "out")


def default(work: Path) -> Iterator[Row]:
    """No options but the design and the index: the plain test and that beyond motion."""
    run = motionqi(work, *make_maps(work, 300, FULL_VOXELS).analyze_arguments())
    met = run.seconds < 15 and run.peak_gb < 1
    yield MAPS + ", by default", f"{run.seconds:.1f} s, {run.peak_gb:.2f} GB", "15 s, 1 GB", met


def draws(work: Path) -> Iterator[Row]:
    """What one more draw costs: the difference between two numbers of draws.

    Each of our draws serves two tests, the plain one and that beyond motion. nilearn's serves one.
    """
    case = make_maps(work, 300, FULL_VOXELS)
    study = case.analyze_arguments()
    python = os.environ.get("NILEARN_PYTHON", sys.executable)
    for kind, flags, more, theirs, most_ms, times in (
        ("clusters", [], 2000, 100, 6, 10),
        ("tfce", ["--tfce"], 1000, 12, 25, 50),
    ):
        few, many = (motionqi(work, *study, *flags, "--permutations", n) for n in (200, 200 + more))
        ours = 1000 * (many.seconds - few.seconds) / more
        name = f"One draw of {MAPS}, {'TFCE and clusters' if flags else kind}"
        yield name, f"{ours:.1f} ms", f"{most_ms} ms", ours <= most_ms
        script = HERE / "nilearn_peer.py"
        run = timed(python, script, case.table, case.mask, kind, CORES, CORES + theirs, CORES)
        peer = 1000 * float(run.output.split()[-1])
        measured = f"{peer:.0f} ms: {peer / ours:.0f} times as long"
        yield f"The same by nilearn, {CORES} jobs", measured, f"{times} times", peer >= times * ours


def sites(work: Path) -> Iterator[Row]:
    """The F of site on 2,400 people with two visits and 68 regions."""
    case = make_table(work, 2400, features=68, visits=2)
    header, *lines = case.table.read_text(encoding="utf-8").splitlines()
    seconds = []
    for count in (5, 20):
        site = np.random.default_rng(count).integers(count, size=len(lines) // 2).repeat(2)
        table = work / f"sites-{count}.tsv"
        rows = [f"{line}\tsite{k}" for line, k in zip(lines, site)]
        table.write_text("\n".join([header + "\tsite", *rows]) + "\n", encoding="utf-8")
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        model = ["--design", DESIGN + " + site", "--contrast", "site=site", "--mdi", "mdi"]
        model += ["--repeated", "participant_id", "--permutations", 200]
        motionqi(work, "analyze", "--table", table, "--data", case.data, *model)
        seconds.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    ratio = seconds[1] / seconds[0]
    measured = f"{seconds[1]:.1f} against {seconds[0]:.1f} s of CPU: {ratio:.1f} times"
    yield "F of 20 sites against 5, repeated scans, 200 draws", measured, "3 times", ratio <= 3


def site_maps(work: Path) -> Iterator[Row]:
    """The F of 20 sites on the maps, by default. The sites differ in age."""
    case = make_maps(work, 300, FULL_VOXELS)
    header, *lines = case.table.read_text(encoding="utf-8").splitlines()
    age = np.array([float(line.split("\t")[1]) for line in lines])
    site = np.random.default_rng(1).normal(age, 20).argsort().argsort() * 20 // len(lines)
    table = case.table.with_name("sites.tsv")
    rows = [f"{line}\tsite{k}" for line, k in zip(lines, site)]
    table.write_text("\n".join([header + "\tsite", *rows]) + "\n", encoding="utf-8")
    model = ["--design", DESIGN + " + site", "--contrast", "site=site", "--mdi", "mdi"]
    maps = ["--images", "image", "--mask", case.mask]
    run = motionqi(work, "analyze", "--table", table, *maps, *model)
    measured = f"{run.seconds:.1f} s, {run.peak_gb:.2f} GB"
    yield MAPS + ", F of 20 sites", measured, "60 s", run.seconds < 60


def main(work: Path, names: list[str]) -> None:
    """Prints the table."""
    parts = {"default": default, "draws": draws, "sites": sites, "site-maps": site_maps}
    work.mkdir(parents=True, exist_ok=True)
    row(f"Work, on {CORES} cores", "Measured", "Target")
    row("---", "---", "---")
    missed = False
    for name in names or parts:
        for what, measured, target, met in parts[name](work):
            row(what, measured, verdict(target, met))
            missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
