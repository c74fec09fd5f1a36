"""Makes coarse grey-matter maps from T1 scans without a skull. Arguments: a BIDS folder, and OUT.

Grey matter is the middle of three classes of intensity. Each brain is aligned by its centre and its
second moments alone, so the maps keep much of each person's anatomy.
"""

import sys
from pathlib import Path

import nibabel
import numpy as np
from scipy import cluster, ndimage

SHAPE = np.array([42, 50, 42])
VOXEL_MM = 4.0
FWHM_MM = 8.0
SPREAD_MM = np.array([32.0, 39.0, 30.0])  # The SD of a typical brain's voxels along each axis.


def grey_matter(scan: Path) -> np.ndarray:
    """The smoothed share of grey matter, on the common grid."""
    image = nibabel.as_closest_canonical(nibabel.load(scan))
    values = np.asarray(image.dataobj[::2, ::2, ::2], np.float32)
    size = 2 * np.array(image.header.get_zooms()[:3])
    brain = values > 0
    start = np.percentile(values[brain], [10, 45, 85])
    grey = np.zeros_like(values)
    grey[brain] = cluster.vq.kmeans2(values[brain], start, minit="matrix")[1] == 1
    places = np.argwhere(brain) * size
    variances, axes = np.linalg.eigh(np.cov(places.T))
    matrix = (axes * np.sqrt(variances)) @ axes.T * (VOXEL_MM / SPREAD_MM) / size[:, None]
    offset = places.mean(0) / size - matrix @ (SHAPE - 1) / 2
    smooth = ndimage.gaussian_filter(grey, FWHM_MM / 2.355 / size)
    return ndimage.affine_transform(smooth, matrix, offset, tuple(SHAPE), order=1)


for path in sorted(Path(sys.argv[1]).glob("sub-*/anat/*_T1w.nii*")):
    made = nibabel.Nifti1Image(grey_matter(path), np.diag([VOXEL_MM] * 3 + [1]))
    nibabel.save(made, Path(sys.argv[2], path.name))
