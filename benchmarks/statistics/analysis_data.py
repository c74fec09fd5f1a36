"""The synthetic inputs of the `analyze` benchmarks. Data that are already there are kept.

Noise variance follows a constant plus the cube of the motion index, as in Lutti et al. (2022).
"""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import nibabel
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

DESIGN = "age + age^2 + sex"
CONTRAST = "age=age"
FULL_VOXELS = 360_000
MOST_SCANS = 1432
FULL_SHAPE = (91, 109, 91)
FWHM_VOXELS = 3.0

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Cohort:
    """The covariates, motion index and true noise variance of each scan."""

    ids: list[str]
    age: Floats
    male: NDArray[np.bool_]
    mdi: Floats
    variance: Floats


@dataclass(frozen=True)
class Case:
    """Data on disk, and how to analyse them."""

    table: Path
    scans: int
    features: int
    mask: Path | None = None
    data: Path | None = None
    repeated: bool = False

    def analyze_arguments(self) -> list[str]:
        """The command line of motionqi, less `-o OUT`."""
        source = (
            ["--images", "image", "--mask", str(self.mask)]
            if self.mask
            else ["--data", str(self.data)]
        )
        model = ["--design", DESIGN, "--mdi", "mdi", "--contrast", CONTRAST]
        if self.repeated:
            model += ["--repeated", "participant_id"]
        return ["analyze", "--table", str(self.table), *source, *model]


def make_cohort(scans: int, rng: np.random.Generator) -> Cohort:
    """Draws a cohort in which a few scans are much noisier than the rest."""
    mdi = np.round(rng.lognormal(0.0, 0.3, scans), 4)
    return Cohort(
        ids=[f"sub-{i + 1:06d}" for i in range(scans)],
        age=np.round(rng.uniform(20, 80, scans), 1),
        male=rng.random(scans) < 0.5,
        mdi=mdi,
        variance=0.3 + 0.7 * mdi**3,
    )


def write_participants(path: Path, cohort: Cohort, scans: int, with_images: bool) -> None:
    """Writes the first rows of a cohort, last of all, so that the file marks complete data."""
    lines = ["participant_id\tage\tsex\tmdi" + ("\timage" if with_images else "")]
    for i, name in enumerate(cohort.ids[:scans]):
        row = f"{name}\t{cohort.age[i]}\t{'M' if cohort.male[i] else 'F'}\t{cohort.mdi[i]}"
        lines.append(row + (f"\t{name}.nii.gz" if with_images else ""))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def make_maps(root: Path, scans: int, voxels: int) -> Case:
    """Smooth float32 maps that are 0 outside an ellipsoid, with an age effect at its centre.

    Cohorts of one grid share their files: a smaller one is the start of a larger.
    """
    folder = root / f"maps-{voxels}"
    case = Case(folder / f"participants-{scans}.tsv", scans, voxels, mask=folder / "mask.nii.gz")
    if case.table.exists():
        return case
    folder.mkdir(parents=True, exist_ok=True)
    cohort = make_cohort(MOST_SCANS, np.random.default_rng(1))
    shape = tuple(round(size * (voxels / FULL_VOXELS) ** (1 / 3)) for size in FULL_SHAPE)
    axes = np.meshgrid(*(np.linspace(-1, 1, size) for size in shape), indexing="ij")
    radius = np.sqrt(sum(axis**2 for axis in axes))
    mask = np.zeros(shape, dtype=bool)
    mask.flat[np.argsort(radius, axis=None, kind="stable")[:voxels]] = True
    slope = (0.02 * np.exp(-((radius / 0.2) ** 2))).astype(np.float32)
    affine = np.diag([2.0, 2.0, 2.0, 1.0])
    nibabel.save(nibabel.Nifti1Image(mask.astype(np.uint8), affine), folder / "mask.nii.gz")
    sigma = FWHM_VOXELS / np.sqrt(8 * np.log(2))
    unit = (2 * np.sqrt(np.pi) * sigma) ** 1.5  # restores unit variance after smoothing

    def write(i: int) -> None:
        path = folder / f"{cohort.ids[i]}.nii.gz"
        if path.exists():
            return
        white = np.random.default_rng([2, i]).standard_normal(shape, dtype=np.float32)
        noise = gaussian_filter(white, sigma, mode="wrap", truncate=3)
        values = 20 + slope * (cohort.age[i] - 50) + unit * np.sqrt(cohort.variance[i]) * noise
        part = folder / f"part-{i}.nii.gz"
        nibabel.save(nibabel.Nifti1Image((values * mask).astype(np.float32), affine), part)
        part.replace(path)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        list(pool.map(write, range(scans)))
    write_participants(case.table, cohort, scans, with_images=True)
    return case


def make_table(root: Path, people: int, features: int = 200, visits: int = 1) -> Case:
    """Regional thicknesses to three decimals, a tenth of which fall with age.

    With several visits, two years apart, each person also has a thickness of their own.
    """
    folder = root / (f"table-{people}" + (f"x{visits}" if visits > 1 else ""))
    scans = people * visits
    data = folder / "regions.tsv"
    case = Case(folder / "participants.tsv", scans, features, data=data, repeated=visits > 1)
    if case.table.exists():
        return case
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(1)
    cohort = make_cohort(scans, rng)
    person, visit = np.divmod(np.arange(scans), visits)
    own = 0.15 * rng.standard_normal((people, features))[person] if visits > 1 else 0
    if visits > 1:
        cohort = replace(
            cohort,
            ids=[f"sub-{p + 1:06d}_ses-{v + 1}" for p, v in zip(person, visit)],
            age=np.round(cohort.age[person] + 2 * visit, 1),
            male=cohort.male[person],
        )
    slope = np.where(np.arange(features) % 10 == 0, -0.002, 0.0)
    noise = 0.1 * np.sqrt(cohort.variance)[:, None] * rng.standard_normal((scans, features))
    values = 3.0 + np.outer(cohort.age - 50, slope) + own + noise
    row_format = "%s" + "\t%.3f" * features + "\n"
    with data.open("w", encoding="utf-8") as out:
        out.write("participant_id" + "".join(f"\tregion_{j}" for j in range(features)) + "\n")
        for name, row in zip(cohort.ids, values):
            out.write(row_format % (name, *row))
    write_participants(case.table, cohort, scans, with_images=False)
    return case
