"""MNE-Python's TFCE on the maps of a FreeSurfer directory. Prints the CPU seconds of a permutation.

Usage: mne_peer.py SUBJECTS_DIR TABLE PERMUTATIONS. It is a two-sided, unweighted t test of the two
groups with no covariate, in the steps of 0.2 that MNE's examples use. Reading and the observed map
are not timed.
"""

import csv
import sys
import time
from pathlib import Path

import mne
import nibabel
import numpy as np
from nibabel import freesurfer
from scipy import sparse


def main(folder: Path, table: Path, permutations: int) -> None:
    """Reads the study and permutes it."""
    with table.open(encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    maps, graphs = [], []
    for side in ("lh", "rh"):
        inside = freesurfer.read_label(folder / f"fsaverage/label/{side}.cortex.label")
        triangles = freesurfer.read_geometry(folder / f"fsaverage/surf/{side}.white")[1]
        graphs.append(mne.spatial_tris_adjacency(triangles).tocsr()[inside][:, inside])
        name = f"surf/{side}.thickness.fwhm10.fsaverage.mgh"
        files = [folder / row["participant_id"] / name for row in rows]
        maps.append([nibabel.load(file).get_fdata(dtype="f4").ravel()[inside] for file in files])
    data = np.hstack(maps)
    patient = np.array([row["group"] == "patient" for row in rows])
    starts = []

    def statistic(patients: np.ndarray, controls: np.ndarray) -> np.ndarray:
        starts.append(time.process_time())
        return mne.stats.ttest_ind_no_p(patients, controls)

    mne.stats.permutation_cluster_test(
        [data[patient], data[~patient]],
        threshold={"start": 0, "step": 0.2, "h_power": 2, "e_power": 1},
        n_permutations=permutations + 1,  # It counts the observed map as one.
        tail=0,
        stat_fun=statistic,
        adjacency=sparse.block_diag(graphs).tocoo(),
        n_jobs=1,
        seed=1,
        buffer_size=None,
    )
    print((time.process_time() - starts[1]) / (len(starts) - 1))


if __name__ == "__main__":
    mne.set_log_level("ERROR")
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))
