"""One study, saved in every format by nibabel and by Workbench, must give NumPy's t each time."""

from __future__ import annotations

import base64
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import nibabel
import numpy as np
from nibabel import cifti2, freesurfer, gifti

import cohorts
from cohorts import SIDES, Cortex
from commands import analyze, run, workbench

STRUCTURES = {"lh": "CortexLeft", "rh": "CortexRight"}
ENCODINGS = ("ASCII", "BASE64_BINARY", "GZIP_BASE64_BINARY", "EXTERNAL_FILE_BINARY")
PEOPLE = 9


def save_gifti(file: Path, side: str, *arrays: tuple[np.ndarray, str], **options: str) -> None:
    """Saves pairs of values and their intent."""
    meta = gifti.GiftiMetaData(AnatomicalStructurePrimary=STRUCTURES[side])
    darrays = [gifti.GiftiDataArray(a, intent, meta=meta, **options) for a, intent in arrays]
    nibabel.save(gifti.GiftiImage(meta=meta, darrays=darrays), file)


def save_mesh(file: Path, side: str, cortex: Cortex, **options: str) -> None:
    """Saves a GIFTI surface."""
    points, triangles = cortex.points.astype("f4"), cortex.triangles.astype("i4")
    save_gifti(file, side, (points, "pointset"), (triangles, "triangle"), **options)


def save_big_endian(file: Path, side: str, values: np.ndarray) -> None:
    """Neither reference writes this order, so nibabel's file is changed and read back by it."""
    save_gifti(file, side, (values, "shape"))
    data = base64.b64encode(zlib.compress(values.astype(">f4").tobytes())).decode()
    text = file.read_text().replace("LittleEndian", "BigEndian")
    file.write_text(re.sub("<Data>.*</Data>", f"<Data>{data}</Data>", text))
    np.testing.assert_array_equal(nibabel.load(file).agg_data(), values)


def weighted_t(design: np.ndarray, maps: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """The t of the design's second column; 0 where the maps are."""
    x, y = design / np.sqrt(variance)[:, None], maps / np.sqrt(variance)[:, None]
    beta, squares = np.linalg.lstsq(x, y, rcond=None)[:2]
    error = np.sqrt(squares / (len(x) - x.shape[1]) * np.linalg.inv(x.T @ x)[1, 1])
    return np.divide(beta[1], error, out=np.zeros_like(error), where=error > 0)


def read(file: Path) -> np.ndarray:
    """A result's values by nibabel. Workbench, which knows no MGH, must see the same."""
    image = nibabel.load(file)
    values = np.ravel(image.agg_data() if file.suffix == ".gii" else image.get_fdata())
    if file.suffix in (".gii", ".nii", ".gz"):
        kind = {".gii": "metric", ".nii": "cifti", ".gz": "volume"}[file.suffix]
        highest = float(workbench(f"-{kind}-stats", file, "-reduce", "MAX"))
        np.testing.assert_allclose(highest, values.max(), rtol=1e-5)
    return values


class Study:
    """A few people on both hemispheres, with given variances."""

    def __init__(self, work: Path, meshes: dict[str, Cortex]) -> None:
        rng = np.random.default_rng(1)
        self.work, self.meshes = work, meshes
        self.table = cohorts.people(PEOPLE, rng)
        self.maps = {s: cohorts.thicknesses(meshes[s], self.table, 4, rng) for s in SIDES}
        patient = self.table["group"] == "patient"
        self.design = np.c_[np.ones(PEOPLE), patient, self.table["age"]]
        self.order = cohorts.write_table(work / "people.tsv", self.table)
        cohorts.write_subjects(work / "subjects", meshes, self.table, self.maps)
        for side in SIDES:
            save_mesh(work / f"{side}.surf.gii", side, meshes[side])
        self.white = [work / f"subjects/fsaverage/surf/{side}.white" for side in SIDES]
        self.gifti = [work / f"{side}.surf.gii" for side in SIDES]

    def agrees(self, columns: dict, options: list, results: dict[str, np.ndarray]) -> bool:
        """Whether each t map is NumPy's of the data that it names, and every other map opens."""
        table = cohorts.write_table(self.work / "table.tsv", self.table | columns)
        out = self.work / "out"
        analyze(table, out, "--variance", "motion", *options)
        last = list(results)[-1]
        for file in out.glob("*" + last.split("d_stat")[1]):
            read(file)
        return all(
            np.allclose(read(out / name), weighted_t(self.design, maps, self.table["motion"]),
                        atol=2e-3, rtol=1e-3)
            for name, maps in results.items()
        )  # fmt: skip

    def both(self, extension: str) -> dict[str, np.ndarray]:
        """The results of the two hemispheres."""
        return {f"{side}.d_stat{extension}": self.maps[side] for side in SIDES}

    def overlays(self, ending: str, save: Callable, result: str, meshes: list[Path]) -> bool:
        """Saves a file for each person and hemisphere."""
        columns = {side: [f"{side}.{k}{ending}" for k in range(PEOPLE)] for side in SIDES}
        for side in SIDES:
            for name, values in zip(columns[side], self.maps[side]):
                save(self.work / name, side, values)
        return self.agrees(columns, ["--images", *SIDES, "--surface", *meshes], self.both(result))

    def checks(self) -> Iterator[tuple[str, bool]]:
        """Each format, and whether it passes."""
        yield from self.freesurfer()
        yield from self.gifti_files()
        yield from self.cifti()
        volumes = np.random.default_rng(2).normal(5, 1, (9, 8, 7, PEOPLE)).astype("f4")
        nibabel.save(nibabel.Nifti1Image(volumes, np.eye(4)), self.work / "all.nii.gz")
        options = ["--stack", self.work / "all.nii.gz", "--stack-order", self.order]
        yield "4D NIfTI", self.agrees({}, options, {"d_stat.nii.gz": volumes.reshape(-1, PEOPLE).T})

    def freesurfer(self) -> Iterator[tuple[str, bool]]:
        """FreeSurfer's formats, as nibabel writes them."""
        options = ["--subjects-dir", self.work / "subjects", "--measure", "thickness", "--fwhm", 10]
        yield "--subjects-dir: .mgh, geometry, .label", self.agrees({}, options, self.both(".mgh"))
        yield ".mgz", self.overlays(
            ".mgz", lambda file, _, values: cohorts.save_mgh(file, values), ".mgz", self.white
        )
        yield "curv", self.overlays(
            ".thickness", lambda f, _, v: freesurfer.write_morph_data(f, v), ".mgh", self.white
        )
        stacks = [self.work / f"{side}.stack.mgh" for side in SIDES]
        for side, file in zip(SIDES, stacks):
            cohorts.save_mgh(file, self.maps[side][::-1])
        (self.work / "order.txt").write_text("\n".join(self.table["participant_id"][::-1]))
        annots = [self.work / f"subjects/fsaverage/label/{side}.aparc.annot" for side in SIDES]
        options = ["--stack", *stacks, "--stack-order", self.work / "order.txt", "--mask", *annots]
        yield "MGH stacks in another order, .annot", self.agrees(
            {}, [*options, "--surface", *self.white], self.both(".mgh")
        )

    def gifti_files(self) -> Iterator[tuple[str, bool]]:
        """GIFTI overlays and meshes."""
        for encoding in ("ASCII", "B64BIN", "B64GZ"):

            def save(file: Path, side: str, values: np.ndarray, how: str = encoding) -> None:
                save_gifti(file, side, (values, "shape"), encoding=how)

            meshes = [self.work / f"{side}.{encoding}.surf.gii" for side in SIDES]
            for side, file in zip(SIDES, meshes):
                save_mesh(file, side, self.meshes[side], encoding=encoding)
            passed = self.overlays(".shape.gii", save, ".func.gii", meshes)
            yield f"GIFTI by nibabel, {encoding}", passed
        for encoding in ENCODINGS:

            def convert(file: Path, _: str, __: np.ndarray, how: str = encoding) -> None:
                workbench("-gifti-convert", how, str(file).replace(".func.", ".shape."), file)

            meshes = [self.work / f"{side}.{encoding}.wb.surf.gii" for side in SIDES]
            for source, file in zip(self.gifti, meshes):
                workbench("-gifti-convert", encoding, source, file)
            passed = self.overlays(".func.gii", convert, ".func.gii", meshes)
            yield f"GIFTI by Workbench, {encoding}", passed
        yield "GIFTI, big-endian", self.overlays(".gii", save_big_endian, ".func.gii", self.gifti)

    def cifti(self) -> Iterator[tuple[str, bool]]:
        """Dense scalars without the medial wall: by Workbench, and with voxels by nibabel."""
        names = [f"{k}.dscalar.nii" for k in range(PEOPLE)]
        inside = {side: self.meshes[side].thickness > 0 for side in SIDES}
        cortex = np.hstack([self.maps[side][:, inside[side]] for side in SIDES])
        for side in SIDES:
            save_gifti(self.work / f"{side}.roi.shape.gii", side, (inside[side].astype("f4"), "none"))
        for k, name in enumerate(names):
            parts = [
                [f"-{word}-metric", self.work / f"{side}.{k}.shape.gii"]
                + [f"-roi-{word}", self.work / f"{side}.roi.shape.gii"]
                for side, word in zip(SIDES, ("left", "right"))
            ]
            workbench("-cifti-create-dense-scalar", self.work / name, *parts[0], *parts[1])
        options = ["--images", "map", "--surface", *self.gifti]
        results = {"d_stat.dscalar.nii": cortex}
        yield "CIFTI by Workbench", self.agrees({"map": names}, options, results)

        merged = self.work / "all.dscalar.nii"
        workbench("-cifti-merge", merged, *(p for n in names for p in ("-cifti", self.work / n)))
        stack = ["--stack", merged, "--stack-order", self.order, "--surface", *self.gifti]
        yield "CIFTI stack by Workbench", self.agrees({}, stack, results)

        thalamus = np.zeros((9, 8, 7), bool)
        thalamus[2:7, 1:6, 3:6] = True
        axis = cifti2.BrainModelAxis.from_mask(thalamus, "thalamus_left", np.diag([2, 2, 2, 1]))
        for side in SIDES:
            axis += cifti2.BrainModelAxis.from_mask(inside[side], STRUCTURES[side])
        maps = np.c_[np.random.default_rng(3).normal(3, 1, (PEOPLE, 75)), cortex].astype("f4")
        for name, values in zip(names, maps):
            image = cifti2.Cifti2Image(values[None], (cifti2.ScalarAxis(["thickness"]), axis))
            nibabel.save(image, self.work / name)
        passed = self.agrees({"map": names}, options, {"d_stat.dscalar.nii": maps})
        written = nibabel.load(self.work / "out/d_stat.dscalar.nii").header.get_axis(1)
        yield "CIFTI by nibabel, with voxels", passed and written == axis

    def weights_agree(self) -> bool:
        """Whether the exported weights give the same t: in R, and as SPM and mri_glmfit use them."""
        out = self.work / "weighted"
        analyze(self.order, out, "--mdi", "motion", "--subjects-dir", self.work / "subjects", "--fwhm", 10)
        tools = out / "other_tools"
        ours = read(out / "lh.d_stat.mgh")
        vertex = np.abs(ours).argmax()
        y = self.maps["lh"][:, [vertex]]
        design = np.loadtxt(tools / "design.mtx")
        np.testing.assert_array_equal(np.sign(np.loadtxt(tools / "contrast_d.mtx")), [0, 1, 0])
        script = (
            f'setwd("{tools}"); y <- c({",".join(map(str, y[:, 0]))});'
            ' X <- as.matrix(read.table("design.mtx"));'
            ' cat(coef(summary(lm(y ~ 0 + X, weights = scan("r_weights.txt"))))[2, 3])'
        )
        rows = np.loadtxt(tools / "freesurfer_weights.txt")[:, None]
        theirs = [
            float(run("Rscript", "-e", script).output),
            weighted_t(design, y, np.loadtxt(tools / "spm_variances.txt"))[0],
            weighted_t(rows * design, rows * y, np.ones(PEOPLE))[0],
        ]
        return np.ptp(rows) > 0.1 and np.allclose(theirs, ours[vertex], rtol=1e-4)
