"""Prints the answers of nipy and Connectome Workbench that OutsideMapAnswersTest holds."""
import subprocess
import tempfile

import nibabel
import numpy as np
from nipy.algorithms.statistics import rft

# A cube whose side is five FWHM.
cube = rft.IntrinsicVolumes(np.array([1, 15, 75, 125]) * np.sqrt(4 * np.log(2)) ** np.arange(4))
print("t peak", 1 - np.exp(-rft.TStat(dfd=20, search=cube)(6.0)))
print("F peak", 1 - np.exp(-rft.FStat(3, dfd=25, search=cube)(16.0)))

values = ((np.arange(12) * 7 % 12 - 4) / 2).reshape((3, 2, 2), order="F")
with tempfile.TemporaryDirectory() as folder:
    nibabel.save(nibabel.Nifti1Image(values.astype("f4"), np.diag([2, 2, 2, 1])), f"{folder}/t.nii")
    subprocess.run(["wb_command", "-volume-tfce", f"{folder}/t.nii", f"{folder}/tfce.nii"], check=True)
    print("TFCE", *(f"{v:.5f}" for v in nibabel.load(f"{folder}/tfce.nii").get_fdata().ravel(order="F")))
