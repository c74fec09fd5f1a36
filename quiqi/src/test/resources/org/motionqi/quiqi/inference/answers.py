"""Prints the answers of nipy, statsmodels and Connectome Workbench that OutsideMapAnswersTest holds."""
import subprocess
import tempfile

import nibabel
import numpy as np
import statsmodels.api as sm
from nipy.algorithms.statistics import rft
from scipy import special, stats

# A cube whose side is five FWHM.
cube = rft.IntrinsicVolumes(np.array([1, 15, 75, 125]) * np.sqrt(4 * np.log(2)) ** np.arange(4))
print("t peak", 1 - np.exp(-rft.TStat(dfd=20, search=cube)(6.0)))
print("F peak", 1 - np.exp(-rft.FStat(3, dfd=25, search=cube)(16.0)))

# Friston's (1994) law of cluster sizes, on nipy's densities. The cube has 1,000 voxels in a resel.
for name, field, tail, u in (("t", rft.TStat(dfd=20, search=cube), stats.t(20).sf, 3.6),
                             ("F", rft.FStat(3, dfd=25, search=cube), stats.f(3, 25).sf, 7.5)):
    mean_voxels = 1000 * tail(u) / (field.density(u, 3) * (4 * np.log(2)) ** 1.5)
    larger = np.exp(-(special.gamma(2.5) * np.array([50, 400]) / mean_voxels) ** (2 / 3))
    print(name, "clusters", *(1 - np.exp(-field(u) * larger)))

# Noise from a linear congruential generator, smoothed by so many passes of [1, 2, 1] / 4 along each axis.
state, noise = 1, np.empty(24 * 22 * 20 * 60)
for i in range(noise.size):
    state = state * 48271 % 2147483647
    noise[i] = state / 2147483647
noise = noise.reshape((24, 22, 20, 60), order="F")
for axis, passes in enumerate((10, 8, 6)):
    for _ in range(passes):
        noise = (np.roll(noise, 1, axis) + 2 * noise + np.roll(noise, -1, axis)) / 4
rows = noise.reshape(-1, 60).T
residuals = sm.OLS(rows, np.ones(60)).fit().resid.T.reshape(noise.shape)
unit = residuals / np.linalg.norm(residuals, axis=3, keepdims=True)
steps = np.stack([np.diff(unit, axis=axis)[:23, :21, :19] for axis in range(3)], axis=4)
resels = np.sqrt(np.linalg.det(np.swapaxes(steps, 3, 4) @ steps)).mean() / (4 * np.log(2)) ** 1.5
print("voxels in a resel (Worsley 1999)", 1 / resels)
with tempfile.TemporaryDirectory() as folder:
    nibabel.save(nibabel.Nifti1Image(residuals.astype("f4"), np.eye(4)), f"{folder}/r.nii")
    subprocess.run(["wb_command", "-volume-estimate-fwhm", f"{folder}/r.nii", "-whole-file"], check=True)

values = ((np.arange(12) * 7 % 12 - 4) / 2).reshape((3, 2, 2), order="F")
with tempfile.TemporaryDirectory() as folder:
    nibabel.save(nibabel.Nifti1Image(values.astype("f4"), np.diag([2, 2, 2, 1])), f"{folder}/t.nii")
    subprocess.run(["wb_command", "-volume-tfce", f"{folder}/t.nii", f"{folder}/tfce.nii"], check=True)
    print("TFCE", *(f"{v:.5f}" for v in nibabel.load(f"{folder}/tfce.nii").get_fdata().ravel(order="F")))
