"""Times each job at its usual size and at ten times each of its sizes. Arguments: see the script "run"."""
import functools
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import NamedTuple

import inputs

WORK, MOTIONQI, CLASSPATH, PATTERN = sys.argv[1:]
inputs.settings.update(work=WORK, classpath=CLASSPATH)
RESULTS = Path(WORK, "results")
LOG = Path(WORK, "log")
OUT = "{out}"


class Run(NamedTuple):
    seconds: float
    cpu: float
    gigabytes: float
    out: Path


def new_folder():
    return Path(tempfile.mkdtemp(dir=RESULTS), "out")


def finish(process, start, out):
    _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6, out)


@functools.cache
def timed(*words):
    """Runs it once, so that a job can start from another's output. OUT stands for a new folder."""
    out = new_folder()
    words = [str(out if word == OUT else word) for word in words]
    with LOG.open("w") as log:
        start = time.perf_counter()
        code, run = finish(subprocess.Popen(words, stdout=log, stderr=log), start, out)
    if code:
        sys.exit(f"{' '.join(words)} failed:\n{LOG.read_text()[-2000:]}")
    return run


def command(*words):
    return timed(MOTIONQI, *words)


def model(name, contrasts, of_sites):
    terms = [f"x{k}" for k in range(contrasts)]
    tested = [] if name == "null-check" else ["site"] if of_sites else terms
    return "--mdi", "motion", "--design", " + ".join(["age", "site", *terms]), *(f"--contrast={x}={x}" for x in tested)


def on_table(name, *more, of_sites=False):
    def job(people=300, features=68, sites=6, contrasts=2, family=1):
        folder = inputs.table(people, features, sites, family)
        return command(name, "--table", folder / "people.tsv", "--data", folder / "data.tsv", *model(name, contrasts, of_sites), *more, "-o", OUT)
    return job


def on_maps(name, *more, of_sites=False):
    def job(people=60, voxels=100_000, sites=2, contrasts=1):
        table = inputs.mapped(people, voxels, sites) / "people.tsv"
        return command(name, "--table", table, "--images", "map", *model(name, contrasts, of_sites), *more, "-o", OUT)
    return job


def whole_heads(files):
    return inputs.heads(files, 1)


def small_heads(files):
    """A quarter of a head's width, for jobs that are about the number of files."""
    return inputs.heads(files, 0.25)


def bids(files):
    return command("bids", small_heads(files), OUT, "participant")


def simulate(files):
    return command("simulate", whole_heads(files), "-o", OUT)


def labelled(files):
    return simulate(files).out / "manifest.tsv"


def manifest(files):
    return command("manifest", "build", small_heads(files), "-o", OUT)


def r2star(files, voxels):
    folder = inputs.echoes(files, voxels)
    return command("r2star", *sorted(folder.glob("scans/*")), "--wm", folder / "wm.nii", "--echo-times-ms", "2.3,4.6,6.9,9.2,11.5,13.8", "-o", OUT)


def review(rows):
    """Every kind of request: from the start to the results of 20 ratings, a stroke and the check of the labels."""
    out = new_folder()
    scores = inputs.archive(rows)
    start = time.perf_counter()
    server = subprocess.Popen([MOTIONQI, "review", scores, "-o", out, "--no-browser"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    address = server.stdout.readline().strip()
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(path, body=None):
        return direct.open(address + path, None if body is None else json.dumps(body).encode()).read()

    try:
        for turn in range(len(json.loads(ask("raters", {"name": "first", "size": 20}))["grades"])):
            ask(f"raters/0/turns/{turn}/image")
            ask(f"raters/0/turns/{turn}", {"grade": ["none", "mild", "severe"][turn % 3], "was": "open"})
        ask("raters/0/agreement", {})
        ask("scans/0/labels", {"version": "", "runs": [1000, 20, 1]})
        ask("scans/0/opened", {})
        for path in ("", "overview", "scans", "suggestions", "raters/0", "training", *(f"scans/0/{part}" for part in ("image", "head", "brain", "labels"))):
            ask(path)
    finally:
        server.terminate()
    return finish(server, start, out)[1]


def library(call):
    """The call alone, in a Java process that has made it once before."""
    @functools.cache
    def job(**sizes):
        run = timed("java", "-XX:+UseSerialGC", "-cp", CLASSPATH, "org.motionqi.benchmarks.LibraryCalls", call, *sizes.values())
        seconds, cpu = map(float, LOG.read_text().split()[-2:])
        return run._replace(seconds=seconds, cpu=cpu)
    return job


TABLE = dict(people=300, features=68, sites=6, contrasts=2)
MAPS = dict(people=60, voxels=100_000)
JOBS = [
    ("analyze, table", on_table("analyze"), TABLE),
    ("analyze, table, repeats", on_table("analyze"), dict(people=300, family=2)),
    ("analyze, table, F of site", on_table("analyze", of_sites=True), dict(people=600, sites=6)),
    ("analyze --variance-groups", on_table("analyze", "--variance-groups", "site"), dict(sites=6)),
    ("compare, table", on_table("compare"), TABLE),
    ("null-check, table", on_table("null-check", "--repeats", 200), dict(people=100, features=68)),
    ("analyze, maps", on_maps("analyze"), {**MAPS, "contrasts": 1}),
    ("analyze, maps, F of site", on_maps("analyze", of_sites=True), dict(sites=2)),
    ("analyze --tfce", on_maps("analyze", "--tfce", "--permutations", 500), dict(voxels=36_000)),
    ("compare, maps", on_maps("compare"), MAPS),
    ("null-check, maps", on_maps("null-check", "--repeats", 200), dict(people=60)),
    ("evaluate", lambda rows: command("evaluate", "--table", inputs.ratings(rows) / "ratings.tsv", "--score", "score", "--rating", "qc", "-o", OUT), dict(rows=2000)),
    ("score", lambda files: command("score", whole_heads(files), "-o", OUT), dict(files=1)),
    ("score --dry-run", lambda files: command("score", inputs.names(files), "--dry-run"), dict(files=1000)),
    ("slurm --dry-run", lambda files: command("slurm", inputs.names(files), "--dry-run", "-o", OUT), dict(files=1000)),
    ("bids participant", bids, dict(files=10)),
    ("bids group", lambda files: command("bids", small_heads(files), bids(files).out, "group"), dict(files=10)),
    ("merge", lambda files: command("merge", bids(files).out), dict(files=10)),
    ("manifest build", manifest, dict(files=10)),
    ("manifest check", lambda files: command("manifest", "check", manifest(files).out / "manifest.tsv"), dict(files=10)),
    ("simulate", simulate, dict(files=1)),
    ("annotations import", lambda files: command("annotations", "import", labelled(files), "--map=1=clean", "--map=2=motion", "-o", OUT), dict(files=1)),
    ("annotations check", lambda files: command("annotations", "check", labelled(files), "-o", OUT), dict(files=1)),
    ("train", lambda files, iterations: command("train", labelled(files), "--from", "shipped", "--twins", 0, "--iterations", iterations, "-o", OUT),
     dict(files=1, iterations=2)),
    ("model export", lambda models: command("model", "export", "--onnx", *["--model=shipped"] * models, "-o", OUT), dict(models=1)),
    ("demo", lambda people: command("demo", "--people", people, "--head-scale", 0.35, "-o", OUT), dict(people=12)),
    ("r2star", r2star, dict(files=1, voxels=1_000_000)),
    ("review", review, dict(rows=2000)),
    ("Analysis.run", library("analysis"), dict(people=300, features=68)),
    ("Comparison.run", library("comparison"), dict(people=300, features=68)),
    ("NullCheck.run", library("null-check"), dict(people=100, features=68)),
    ("Scorer.score", library("score"), dict(millilitres=140)),
    ("MotionSimulator.simulate", library("simulate"), dict(millilitres=140)),
    ("Images.write and read", library("images"), dict(millilitres=140)),
]


def main():
    shutil.rmtree(RESULTS, ignore_errors=True)
    RESULTS.mkdir(parents=True)
    command("--version")
    rows = []
    for name, job, sizes in JOBS:
        for size, value in sizes.items():
            if re.search(PATTERN, f"{name}: {size}"):
                usual, large = job(**sizes), job(**{**sizes, size: 10 * value})
                growth = large.seconds / usual.seconds, large.gigabytes / usual.gigabytes
                rows.append((max(growth), f"| `{name}` | {value:,} to {10 * value:,} {size} | {usual.seconds:.2f} to {large.seconds:.2f} | {growth[0]:.1f} "
                             f"| {usual.cpu:.1f} to {large.cpu:.1f} | {usual.gigabytes:.2f} to {large.gigabytes:.2f} | {growth[1]:.1f} |"))
                print(rows[-1][1], file=sys.stderr, flush=True)
    shutil.rmtree(RESULTS)
    print("| Job | Ten times the size | Seconds | Growth | CPU (s) | Memory (GB) | Growth |\n|---|---|---|---|---|---|---|")
    print("\n".join(text for _, text in sorted(rows, reverse=True)))


main()
