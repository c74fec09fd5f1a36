"""Makes the inputs of the growth benchmark. Each function writes into a folder of its own, once."""
import functools
import multiprocessing
import os
import subprocess
from pathlib import Path

import nibabel
import numpy as np
from scipy.ndimage import gaussian_filter

SEED = int(os.environ.get("SEED", 1))
settings = {}


def once(make):
    @functools.cache
    def cached(*sizes):
        folder = Path(settings["work"], "inputs", "-".join(map(str, (make.__name__, SEED, *sizes))))
        if not (folder / ".made").exists():
            folder.mkdir(parents=True, exist_ok=True)
            # A job's peak memory counts from this process's own, so that must stay small.
            maker = multiprocessing.get_context("fork").Process(target=make, args=(folder, np.random.default_rng(SEED), *sizes))
            maker.start()
            maker.join()
            if maker.exitcode:
                raise SystemExit(f"{folder} could not be made.")
            (folder / ".made").touch()
        return folder
    return cached


def write(file, columns):
    rows = zip(*columns.values())
    file.write_text("\n".join("\t".join(map(str, row)) for row in [columns, *rows]) + "\n")


def people(random, count, sites, scans=1):
    """Each person's scans, whose noise grows with the motion index and differs by site."""
    person = np.repeat(np.arange(count), scans)
    motion = random.gamma(4, 0.05, len(person))
    columns = {
        "participant_id": [f"sub-{p:05d}" for p in person],
        "session_id": [f"ses-{s}" for s in np.tile(np.arange(scans), count)],
        "age": random.uniform(20, 80, count)[person].round(1),
        "site": [f"site{p % sites}" for p in person],
        "motion": motion.round(4),
        **{f"x{k}": random.normal(size=count)[person].round(3) for k in range(20)},
    }
    return columns, person, (0.6 + 2 * motion) * random.uniform(0.8, 1.25, sites)[person % sites]


@once
def table(folder, random, count, features, sites, scans):
    columns, person, spread = people(random, count, sites, scans)
    write(folder / "people.tsv", columns)
    values = random.normal(size=(len(person), features)) * spread[:, None] + random.normal(size=(count, features))[person]
    values = 2.5 + 0.1 * (values + random.normal(size=(len(person), 1))) - 0.001 * columns["age"][:, None]
    ids = {name: columns[name] for name in ("participant_id", "session_id")}
    write(folder / "data.tsv", {**ids, **{f"region{k}": values[:, k].round(4) for k in range(features)}})


@once
def maps(folder, random, count, voxels):
    """Smooth noise that grows with the motion index, which is the same whatever the sites."""
    columns, _, spread = people(random, count, 2)
    edge = round(voxels ** (1 / 3))
    for name, sd in zip(columns["participant_id"], spread):
        noise = gaussian_filter(random.standard_normal((edge,) * 3, "f4"), 1.3, mode="wrap", truncate=3)
        nibabel.save(nibabel.Nifti1Image(1 + noise * np.float32(sd), np.diag([2.0, 2, 2, 1])), folder / f"{name}.nii")


@once
def mapped(folder, random, count, voxels, sites):
    source = maps(count, voxels).resolve()
    columns = people(random, count, sites)[0]
    write(folder / "people.tsv", {**columns, "map": [source / f"{name}.nii" for name in columns["participant_id"]]})


@once
def ratings(folder, random, count):
    score = random.gamma(4, 0.05, count)
    write(folder / "ratings.tsv", {
        "participant_id": [f"sub-{p}" for p in range(count)], "score": score.round(6),
        "qc": np.where(score + random.normal(0, 0.05, count) > 0.35, "fail", "pass"),
        "sampling_weight": random.uniform(1, 9, count).round(2)})


@once
def phantom(folder, _, scale):
    subprocess.run(["java", "-cp", settings["classpath"], "org.motionqi.benchmarks.MakeHeads", folder, "1", str(scale)], check=True)


@once
def heads(folder, random, count, scale):
    """A BIDS data set of one phantom, moved and brightened anew for each person. A scale of 1 is an adult's."""
    head = nibabel.load(phantom(scale) / "sub-1_T1w.nii.gz")
    voxels = head.get_fdata(dtype="f4")
    (folder / "dataset_description.json").write_text('{"Name": "Phantoms", "BIDSVersion": "1.9.0"}')
    for p in range(count):
        (folder / f"sub-{p}/anat").mkdir(parents=True, exist_ok=True)
        own = np.roll(voxels, random.integers(-2, 3, 3), (0, 1, 2)) * np.float32(random.uniform(1, 3))
        nibabel.save(nibabel.Nifti1Image(own.astype("i2"), head.affine), folder / f"sub-{p}/anat/sub-{p}_T1w.nii.gz")


@once
def names(folder, _, count):
    """A BIDS tree of empty files, which is enough for a search."""
    for p in range(count):
        (folder / f"sub-{p}/anat").mkdir(parents=True, exist_ok=True)
        (folder / f"sub-{p}/anat/sub-{p}_T1w.nii.gz").write_bytes(b"")


@once
def archive(folder, random, count):
    """A table of scores with many rows, all of one head."""
    source = (phantom(1) / "sub-1_T1w.nii.gz").resolve()
    write(folder / "scores.tsv", {
        **{name: [f"sub-{p}" for p in range(count)] for name in ("scan_id", "participant_id")}, "source": [source] * count,
        "motion_score": random.gamma(4, 0.05, count).round(6), "site": [f"site{p % 10}" for p in range(count)]})


@once
def echoes(folder, random, count, voxels):
    edge = round(voxels ** (1 / 3))
    nibabel.save(nibabel.Nifti1Image(np.ones((edge,) * 3, "u1"), np.eye(4)), folder / "wm.nii")
    (folder / "scans").mkdir(exist_ok=True)
    for p in range(count):
        signal = 1000 * np.exp(-random.normal(21, 2, (edge,) * 3 + (1,)) * 0.0023 * np.arange(1, 7))
        nibabel.save(nibabel.Nifti1Image(signal.astype("f4"), np.eye(4)), folder / f"scans/sub-{p}_MEGRE.nii")
