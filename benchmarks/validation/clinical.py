"""Prints the table on 2D scans, real motion and grades, from the work folder of 'run'."""
import sys
from pathlib import Path

import numpy as np
import pandas as pd


def tables(folder):
    return pd.concat(pd.read_csv(file, sep="\t") for file in sorted(folder.glob("*.tsv")))


def auc(low, high):
    return f"{np.sign(np.asarray(high)[:, None] - np.asarray(low)).mean() / 2 + 0.5:.3f}"


def spread(scores):
    return f"{scores.median():.2f} ({scores.min():.2f} to {scores.max():.2f})"


def share(right):
    return f"{right.sum()} of {len(right)}"


def main(work):
    scans, people = tables(work / "clinical"), tables(work / "people")
    grades = pd.read_csv(work / "grades.tsv", sep="\t", index_col="model")
    mild = grades["3d"]
    names = list(mild.index)

    def row(title, cell):
        print(f"| {title} | " + " | ".join(cell(name) for name in names) + " |")

    def still(kind):
        return scans[(scans.kind == kind) & (scans.movement == "still")]

    def moved(kind):
        return scans[(scans.kind == kind) & (scans.movement != "still")]

    print("| | " + " | ".join(names) + " |\n" + "|---" * (len(names) + 1) + "|")
    heads = still("real 3D")
    row("Still 3D T1 heads: median (range)", lambda m: spread(heads[m]))
    row("The same, graded `none`", lambda m: share(heads[m] < mild[m]))
    clear = people[(people.condition == "plain") & (people.degrees >= 2.5)]
    row("Simulated 3D motion of 2.5° or more, not graded `none`", lambda m: share(clear[m] >= mild[m]))
    for kind, title in (("real 2D", "Real 2D scans"), ("thickened", "Heads cut into thick slices")):
        if len(still(kind)):
            row(f"{title}, still: median (range)", lambda m: spread(still(kind)[m]))
            row("That median, above still 3D T1", lambda m: f"{still(kind)[m].median() - heads[m].median():.2f}")
            row("The same scans, graded `none`", lambda m: share(still(kind)[m] < grades["2d"][m]))
            row("With 2D motion of 2°: median (range)", lambda m: spread(moved(kind)[m]))
            row("The same, not graded `none`", lambda m: share(moved(kind)[m] >= grades["2d"][m]))
            row("AUC, that motion against still", lambda m: auc(still(kind)[m], moved(kind)[m]))
    disturbed = still("2D with a nuisance")
    row("Still 2D scans of both kinds with a nuisance: median (range)", lambda m: spread(disturbed[m]))
    row("The same, graded `none`", lambda m: share(disturbed[m] < grades["2d"][m]))
    if len(still("declared thin")):
        row("Real 2D T2 and FLAIR, declared thin: median (range)", lambda m: spread(still("declared thin")[m]))
    if (work / "slabs-1").exists():
        slabs = {name: pd.read_csv(work / f"slabs-{i + 1}/scores.tsv", sep="\t") for i, name in enumerate(names)}

        def scores(name, condition):
            return slabs[name].motion_score[slabs[name].scan_id.str.contains(condition)].dropna()

        row("Real-motion slabs scored", lambda m: share(slabs[m].motion_score.notna()))
        row("Still: median (range)", lambda m: spread(scores(m, "still")))
        row("Moving: median (range)", lambda m: spread(scores(m, "moving")))
        row("AUC, moving against still", lambda m: auc(scores(m, "still"), scores(m, "moving")))
        row("Graded `none` if still, and otherwise not",
            lambda m: share(pd.concat([scores(m, "still") < mild[m], scores(m, "moving") >= mild[m]])))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
