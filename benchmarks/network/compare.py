"""Times scoring, the forward pass and a training step beside their peers, and prints Markdown.

Arguments: the work folder and the Java class path. In the environment, SCANS names the folder of the
public scans (docs/model-card.md), and REPEATS sets the rounds.
"""
import csv
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import torch

import peers

ROOT = Path(__file__).resolve().parents[2]
WORK = Path(sys.argv[1]).resolve()
JAVA = ["java", "-Xmx2g", "-XX:+UseParallelGC", "-XX:+UseTransparentHugePages", "-cp", sys.argv[2]]
SHIPPED = ROOT / "model/src/main/resources/org/motionqi/model/shipped-3.0.zip"
REPEATS = int(os.environ.get("REPEATS", "3"))
SCANS = Path(os.environ.get("SCANS", ROOT.parent / "shared/scans")).resolve()
HEADS = ["aomic-freesurfer/sub-0001/mri/orig.mgz", "aomic-freesurfer/sub-0002/mri/orig.mgz",
         *(f"single/{name}_T1w.nii.gz" for name in ("studyforrest", "child", "ds003020_sub-UTS01", "trio")),
         *(f"ds000011/sub-{n}/anat/sub-{n}_T1w.nii.gz" for n in ("03", "08", "13"))]
RELEASE = "ea6146a065e4de464fed6daab9dfe684ecfb40ed"
# The tiles of FORWARD_EDGE that cover an adult's brain.
TILES_PER_BRAIN = 2 * 3 * 2
FORWARD_EDGE, TRAINING_EDGE, TRAINING_TILES, MARGIN = 74, 22, 8, 16
LAYOUTS = (torch.contiguous_format, torch.channels_last_3d)


def java(name, *args):
    command = [*JAVA, "org.motionqi." + name, *map(str, args)]
    return [float(x) for x in subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.split()]


def small_heads(count):
    if not (WORK / "small" / f"sub-{count}_T1w.nii.gz").exists():
        java("benchmarks.MakeHeads", WORK / "small", count, 0.25)
    return [WORK / "small" / f"sub-{i + 1}_T1w.nii.gz" for i in range(count)]


def real_heads():
    (WORK / "heads").mkdir(exist_ok=True)
    return [shutil.copyfile(SCANS / name, WORK / "heads" / f"sub-{i + 1}_T1w{''.join(Path(name).suffixes)}")
            for i, name in enumerate(HEADS)]


def released():
    """The launcher of 0.1.0, which builds itself on first use."""
    folder = WORK / "released"
    if not (folder / "motionqi").exists():
        folder.mkdir()
        source = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], check=True, capture_output=True).stdout
        subprocess.run(["tar", "-C", folder, "-x"], check=True, input=source)
    return folder / "motionqi"


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float
    scores: list


def score(scans, *options, launcher=ROOT / "motionqi"):
    shutil.rmtree(WORK / "scores", ignore_errors=True)
    # A virtual machine's host takes idle memory back, and whichever command came first would pay for it.
    torch.ones(2_500_000_000, dtype=torch.uint8)
    subprocess.run(["/usr/bin/time", "-f", "%e %U %S %M", "-o", WORK / "used", launcher, "score", *scans, *options,
                    "-o", WORK / "scores"], check=True, capture_output=True)
    wall, user, system, kilobytes = map(float, (WORK / "used").read_text().split())
    with open(WORK / "scores/scores.tsv", newline="", encoding="utf-8") as table:
        scores = [float(line["motion_score"]) for line in csv.DictReader(table, delimiter="\t")]
    return Run(wall, user + system, kilobytes * 1024 / 1e9, scores)


def peer_seconds(network, shape, count, work):
    """Seconds for one call, in whichever memory layout is faster."""
    times = []
    for layout in LAYOUTS:
        network = network.to(memory_format=layout)
        tiles = torch.randn(shape).contiguous(memory_format=layout)
        work(network, tiles)
        start = time.perf_counter()
        for _ in range(count):
            work(network, tiles)
        times.append((time.perf_counter() - start) / count)
    return min(times)


def infer(network, tiles):
    with torch.no_grad():
        network(tiles)


def flops(network, shape):
    total = []

    def count(layer, inputs, output):
        places = (inputs[0] if layer.transposed else output)[0, 0].numel()
        total.append(2 * layer.weight.numel() * places)

    for layer in network.modules():
        if hasattr(layer, "transposed"):
            layer.register_forward_hook(count)
    infer(network, torch.zeros(shape))
    return sum(total)


def spread(values, digits=2):
    return "{1:.{0}f} ({2:.{0}f} to {3:.{0}f})".format(digits, statistics.median(values), min(values), max(values))


def row(work, ours, peer, theirs, memory=""):
    ratios = [b / a for a, b in zip(ours, theirs)]
    print(f"| {work} | {spread(ours, 3)} | {peer} | {spread(theirs, 3)} | {spread(ratios)} | {memory} |", flush=True)


def scoring():
    heads, tiny, old = real_heads(), small_heads(1), released()
    for launcher in (ROOT / "motionqi", old):
        score(tiny, launcher=launcher)
    score(tiny, "--backend", "portable")
    tile = (1, 2) + (FORWARD_EDGE + 2 * MARGIN,) * 3
    rounds = [(score(heads[:1]), score(heads), score(heads[:1], launcher=old), score(heads, launcher=old),
               score(heads, "--backend", "float32"), score(heads, "--backend", "portable"),
               score(heads, "--model", "shipped:1.0"),
               60 * peer_seconds(peers.Lean().eval(), (1, 1, 62, 62, 62), 10, infer),
               TILES_PER_BRAIN * peer_seconds(peers.Shipped(SHIPPED).eval(), tile, 2, infer))
              for _ in range(REPEATS)]
    one, nine, old_one, old_nine, float32, portable, first_model, lean, same = zip(*rounds)

    def further(first, all_heads):
        return [(b.seconds - a.seconds) / (len(heads) - 1) for a, b in zip(first, all_heads)]

    def peak(runs):
        return f"{max(run.peak_gb for run in runs):.2f} GB"

    def gap(runs, others):
        return max(abs(a - b) for a, b in zip(runs[0].scores, others[0].scores))

    ours = further(one, nine)
    row("`score`, each further head", ours, f"PyTorch, same network, {TILES_PER_BRAIN} tiles", same, peak(nine))
    row("", ours, "PyTorch, lean U-Net, 60 tiles", lean)
    row("", ours, "motionqi 0.1.0", further(old_one, old_nine), f"{peak(old_nine)} in 0.1.0")
    row("`score`, the first head", [r.seconds for r in one], "motionqi 0.1.0", [r.seconds for r in old_one], peak(one))
    cpu = [r.cpu_seconds for r in nine]
    row("`score`, CPU time of nine heads", cpu, f"`--backend float32`; scores within {gap(nine, float32):.0e}",
        [r.cpu_seconds for r in float32], peak(float32))
    row("", cpu, f"`--backend portable`; scores within {gap(portable, float32):.0e} of float32's",
        [r.cpu_seconds for r in portable], peak(portable))
    row("", cpu, "`--model shipped:1.0`", [r.cpu_seconds for r in first_model])


def growth():
    tiny = small_heads(500)
    for count in (1, 50, 500):
        run = score(tiny[:count])
        print(f"| `score`, {count} small heads | {run.seconds:.1f} | | | | {run.peak_gb:.2f} GB |", flush=True)


def forward():
    shape = (1, 2) + (FORWARD_EDGE + 2 * MARGIN,) * 3
    torch.onnx.export(peers.Shipped(SHIPPED).eval(), torch.zeros(shape), str(WORK / "shipped.onnx"),
                      input_names=["input"])
    runs, peer = [], []
    for _ in range(REPEATS):
        runs.append(java("benchmarks.ForwardPass", WORK / "shipped.onnx", FORWARD_EDGE))
        peer.append(peer_seconds(peers.Shipped(SHIPPED).eval(), shape, 5, infer))
    ours, onnx, best = zip(*runs)
    work = f"Forward pass, {shape[-1]}³ tile"
    row(work, ours, "PyTorch, same network", peer)
    row(work, ours, "ONNX Runtime, same network", onnx)
    operations = flops(peers.Shipped(SHIPPED).eval(), shape)
    row(work, ours, f"its {operations / 1e9:.1f} GFLOP at the best convolution's "
        f"{statistics.median(best) / 1e9:.0f} GFLOP/s", [operations / rate for rate in best])


def training():
    rows = "".join(f"{i}\t{scan}\tpass\n" for i, scan in enumerate(real_heads()[:2]))
    (WORK / "train.tsv").write_text("participant_id\timage\tqc\n" + rows)
    network = peers.Shipped(SHIPPED).train()
    optimiser = torch.optim.Adam(network.parameters(), 1e-4)
    labels = torch.randint(2, (TRAINING_TILES,) + (TRAINING_EDGE,) * 3)
    weights = torch.rand(labels.shape) / labels.numel()

    def step(network, tiles):
        optimiser.zero_grad()
        losses = torch.nn.functional.cross_entropy(network.classes(tiles), labels, reduction="none")
        (losses * weights).sum().backward()
        optimiser.step()

    ours, peer = [], []
    for _ in range(REPEATS):
        ours += java("benchmarks.TrainingStep", WORK / "train.tsv", WORK)
        peer.append(peer_seconds(network, (TRAINING_TILES, 2) + (TRAINING_EDGE + 2 * MARGIN,) * 3, 5, step))
    row("Training step, with data loading", ours, "PyTorch, same network and batch, no loading", peer)


if __name__ == "__main__":
    WORK.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(len(os.sched_getaffinity(0)))
    print("| Work | motionqi (s) | Peer | Peer (s) | Peer ÷ motionqi | Peak memory |\n|---|---|---|---|---|---|")
    for part in sys.argv[3:] or ("scoring", "growth", "forward", "training"):
        {"scoring": scoring, "growth": growth, "forward": forward, "training": training}[part]()
