"""Compares the ripples of real and simulated motion, for docs/methods/simulator.md.

Usage: spectra.py SCANS_FOLDER WORK_FOLDER
"""
import os
import subprocess
import sys
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd
from nibabel.processing import resample_from_to
from scipy.ndimage import distance_transform_edt, gaussian_filter

ROOT = Path(__file__).resolve().parents[2]
PERIODS_MM = (20, 10, 6, 4, 3, 2)


def power(file, cerebrum):
    """The mean power, by band, of ripples in a slab's sagittal slices that run from front to back."""
    image = nibabel.load(file)
    window = gaussian_filter(resample_from_to(cerebrum, image, order=0).get_fdata()[10], 3)
    slices = image.get_fdata()[3:17]
    mean = (slices * window).sum() / window.sum() / len(slices)
    spectrum = (abs(np.fft.fft2((slices / mean - 1) * window, (256, 256))) ** 2).mean(axis=0)
    front, up = np.meshgrid(*2 * [abs(np.fft.fftfreq(256))], indexing="ij")
    radius = np.hypot(front, up)
    return np.array([spectrum[(front > up) & (radius >= 1 / long) & (radius < 1 / short)].mean()
                     for long, short in zip(PERIODS_MM, PERIODS_MM[1:])])


def with_bright_scalp(file, cerebrum, folder):
    """A copy that is three times as bright from 13 mm beyond the cerebrum on."""
    image = nibabel.load(file)
    beyond_mm = distance_transform_edt(resample_from_to(cerebrum, image, order=0).get_fdata().max(axis=0) == 0)
    gain = 1 + 2 * np.clip((beyond_mm - 5) / 8, 0, 1)
    folder.mkdir(parents=True, exist_ok=True)
    nibabel.save(nibabel.Nifti1Image((image.get_fdata() * gain).astype("f4"), image.affine), folder / file.name)
    return folder / file.name


def main(scans, work):
    table = pd.read_csv(ROOT / "model/recipe/scans.tsv", sep="\t")
    stills = [scans / name for name in table.file[table.role == "train-motion"] if "still" in name]
    cerebrum = nibabel.load(scans / "real-motion/cerebrum_mask.nii.gz")

    def row(title, originals, twins_of):
        ratios = [power(twin, cerebrum) / power(still, cerebrum) for still in originals for twin in twins_of(still)]
        print(f"| {title} | " + " | ".join(f"{ratio:.2f}" for ratio in np.median(ratios, axis=0)) + " |")

    row("Real motion", stills, lambda still: [still.with_name(still.name.replace("still", "moving"))])
    bright = [with_bright_scalp(still, cerebrum, work / "bright") for still in stills]
    for note, originals in (("", stills), (", with a scalp three times as bright", bright)):
        for family in ("nod", "fidget"):
            out = work / family
            subprocess.run([os.environ.get("MOTIONQI", ROOT / "motionqi"), "simulate", *originals, "-o", out, "--overwrite", "--copies", "3",
                            "--family", family, "--amplitude", "4", "--acquisition", "plain", "--acceleration", "2"],
                           check=True, stdout=sys.stderr)
            row(f"`{family}`{note}", originals, lambda still: out.glob(f"scans/{still.name.split('_')[0]}_*moved*"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
