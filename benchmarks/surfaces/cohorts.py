"""Meshes, and made-up studies on them in which the patients move more."""

from __future__ import annotations

import gzip
from dataclasses import dataclass
from pathlib import Path

import nibabel
import numpy as np
from nibabel import freesurfer
from scipy import sparse, spatial

SIDES = ("lh", "rh")


@dataclass(frozen=True)
class Cortex:
    """A hemisphere, with a mean thickness that is 0 in the medial wall."""

    points: np.ndarray
    triangles: np.ndarray
    thickness: np.ndarray

    def edges(self) -> np.ndarray:
        """Each triangle's three edges in turn, the lower vertex first."""
        return np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)

    def adjacency(self) -> sparse.csr_matrix:
        """1 where two vertices share an edge."""
        a, b = np.unique(self.edges(), axis=0).T
        size = (len(self.points),) * 2
        return sparse.csr_matrix((np.ones(2 * len(a), "f4"), (np.r_[a, b], np.r_[b, a])), size)

    def subdivided(self) -> Cortex:
        """Four triangles for each. New vertices come last, as in FreeSurfer's templates."""
        edges, which = np.unique(self.edges(), axis=0, return_inverse=True)
        a, b, c = self.triangles.T
        ab, bc, ca = (which.reshape(-1, 3) + len(self.points)).T
        parts = ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))
        return Cortex(
            np.r_[self.points, self.points[edges].mean(axis=1)],
            np.concatenate([np.stack(part, axis=1) for part in parts]).astype("i4"),
            np.r_[self.thickness, self.thickness[edges].min(axis=1)],
        )


def hemisphere(side: str, fsaverage5: Path | None) -> Cortex:
    """10,242 vertices: fsaverage5 as nilearn ships it, or else a folded ellipsoid."""
    if fsaverage5:
        word = "left" if side == "lh" else "right"
        mesh, thickness = (
            nibabel.GiftiImage.from_bytes(
                gzip.decompress((fsaverage5 / f"{kind}_{word}.gii.gz").read_bytes())
            ).agg_data()
            for kind in ("white", "thick")
        )
        return Cortex(*mesh, np.where(thickness > 1, thickness, 0))
    gold = (1 + 5**0.5) / 2
    corners = [np.roll([0, a, b], k) for a in (-1, 1) for b in (-gold, gold) for k in range(3)]
    ball = Cortex(np.array(corners), spatial.ConvexHull(corners).simplices, np.ones(12))
    for _ in range(5):
        ball = ball.subdivided()
    unit = ball.points / np.linalg.norm(ball.points, axis=1, keepdims=True)
    folds = 1 + 0.07 * np.sin(14 * unit[:, 1] + 4 * unit[:, 0]) * np.cos(11 * unit[:, 2])
    outwards = -1 if side == "lh" else 1
    points = unit * folds[:, None] * [32, 85, 58] + [35 * outwards, -18, 15]
    wall = unit[:, 0] * outwards < -0.9
    return Cortex(points.astype("f4"), ball.triangles, np.where(wall, 0, 2.5))


def people(count: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Covariates. A third are patients, whose motion and so whose noise is greater."""
    patient = np.arange(count) % 3 == 0
    motion = np.exp(0.35 * rng.standard_normal(count) + 0.45 * patient)
    return {
        "participant_id": np.array([f"sub-{k:03d}" for k in range(count)]),
        "group": np.where(patient, "patient", "control"),
        "age": rng.uniform(20, 70, count).round(1),
        "motion": motion.round(4),
    }


def write_table(file: Path, columns: dict[str, np.ndarray]) -> Path:
    """Writes columns as TSV."""
    rows = [list(columns), *zip(*columns.values())]
    file.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return file


def thicknesses(cortex: Cortex, table: dict, steps: int, rng: np.random.Generator) -> np.ndarray:
    """Maps as [person, vertex], with smooth noise and a patch where patients are thinner."""
    mean = cortex.adjacency() + sparse.identity(len(cortex.points), "f4")
    mean = sparse.diags(1 / mean.sum(axis=1).A1).astype("f4") @ mean
    noise = rng.standard_normal((len(cortex.points), len(table["age"])), "f4")
    for _ in range(steps):
        noise = mean @ noise
    noise *= (0.1 * np.sqrt(0.5 + 0.5 * table["motion"] ** 3) / noise.std()).astype("f4")
    outermost = cortex.points[np.abs(cortex.points[:, 0]).argmax()]
    patch = np.exp(-((cortex.points - outermost) ** 2).sum(axis=1) / (2 * 14**2))
    noise -= np.outer(0.2 * patch, table["group"] == "patient")
    return np.where(cortex.thickness > 0, cortex.thickness + noise.T, 0).astype("f4")


def refined(cortex: Cortex, maps: np.ndarray) -> tuple[Cortex, np.ndarray]:
    """The subdivided mesh, with maps as [person, vertex] interpolated onto it."""
    fine = cortex.subdivided()
    a, b = np.unique(cortex.edges(), axis=0).T
    values = np.hstack([maps, (maps[:, a] + maps[:, b]) / 2])
    return fine, values * (fine.thickness > 0)


def save_mgh(file: Path, maps: np.ndarray) -> None:
    """Saves one map, or [map, vertex] as the frames of a stack."""
    values = maps.T[:, None, None] if maps.ndim == 2 else maps[:, None, None]
    nibabel.save(nibabel.MGHImage(values.astype("f4"), np.eye(4)), file)


def parcels(cortex: Cortex) -> tuple[np.ndarray, list[str]]:
    """Each vertex's parcel, and their names."""
    front = cortex.points[:, 1] > -20
    return np.where(cortex.thickness > 0, 1 + front, 0), ["unknown", "back", "front"]


def write_subjects(folder: Path, meshes: dict[str, Cortex], table: dict, maps: dict) -> None:
    """A FreeSurfer directory as recon-all -qcache leaves it."""
    for part in ("surf", "label"):
        (folder / "fsaverage" / part).mkdir(parents=True, exist_ok=True)
    for side, cortex in meshes.items():
        template = folder / "fsaverage"
        freesurfer.write_geometry(template / f"surf/{side}.white", cortex.points, cortex.triangles)
        labels, names = parcels(cortex)
        colours = np.array([[25, 5, 25, 0], [200, 20, 20, 0], [20, 20, 200, 0]])
        freesurfer.write_annot(template / f"label/{side}.aparc.annot", labels, colours, names)
        inside = np.flatnonzero(labels)
        lines = "".join(f"{vertex} 0.0 0.0 0.0 0.0\n" for vertex in inside)
        (template / f"label/{side}.cortex.label").write_text(f"#!ascii\n{len(inside)}\n{lines}")
        for name, values in zip(table["participant_id"], maps[side]):
            (folder / name / "surf").mkdir(parents=True, exist_ok=True)
            save_mgh(folder / name / f"surf/{side}.thickness.fwhm10.fsaverage.mgh", values)
