"""Times scoring, the forward pass and a training step beside their peers, and prints Markdown.

Arguments: the work folder and the Java class path. REPEATS in the environment sets the rounds.
"""
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import torch

import peers

ROOT = Path(__file__).resolve().parents[2]
WORK = Path(sys.argv[1]).resolve()
JAVA = ["java", "-Xmx2g", "-XX:+UseParallelGC", "-XX:+UseTransparentHugePages", "-cp", sys.argv[2]]
SHIPPED = ROOT / "model/src/main/resources/org/motionqi/model/shipped-1.0.zip"
REPEATS = int(os.environ.get("REPEATS", "3"))
HEADS = 9
FORWARD_EDGE, TRAINING_EDGE, TRAINING_TILES, MARGIN = 74, 22, 8, 16
LAYOUTS = (torch.contiguous_format, torch.channels_last_3d)


def java(name, *args):
    command = [*JAVA, "org.motionqi." + name, *map(str, args)]
    return [float(x) for x in subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.split()]


def heads(name, count, scale):
    if not (WORK / name / f"sub-{count}_T1w.nii.gz").exists():
        java("benchmarks.MakeHeads", WORK / name, count, scale)
    return [WORK / name / f"sub-{i + 1}_T1w.nii.gz" for i in range(count)]


def score(scans):
    """Wall-clock seconds and peak resident gigabytes of the command."""
    shutil.rmtree(WORK / "scores", ignore_errors=True)
    start = time.perf_counter()
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", WORK / "peak", ROOT / "motionqi", "score", *scans,
                    "-o", WORK / "scores"], check=True, capture_output=True)
    return time.perf_counter() - start, int((WORK / "peak").read_text()) * 1024 / 1e9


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
    whole, tiny = heads("heads", HEADS, 1), heads("small", 500, 0.25)
    score(tiny[:1])
    further, peer, peak, first, startup = [], [], [], [], []
    for _ in range(REPEATS):
        (one, _), (several, memory) = score(whole[:1]), score(whole)
        further.append((several - one) / (HEADS - 1))
        first.append(one)
        peak.append(memory)
        startup.append(score(tiny[:1])[0])
        peer.append(60 * peer_seconds(peers.Lean().eval(), (1, 1, 62, 62, 62), 20, infer))
    row("`score`, each further 1 mm head", further, "PyTorch, lean U-Net, 60 tiles", peer, f"{max(peak):.2f} GB")
    print(f"| `score`, the first head | {spread(first)} | | | | |")
    print(f"| `score`, start-up: a head of a quarter the size | {spread(startup)} | | | | |")
    for count in (50, 500):
        seconds, memory = score(tiny[:count])
        print(f"| `score`, {count} such small heads | {seconds:.1f} | | | | {memory:.2f} GB |", flush=True)


def forward():
    shape = (1, 2) + (FORWARD_EDGE + 2 * MARGIN,) * 3
    torch.onnx.export(peers.Shipped(SHIPPED).eval(), torch.zeros(shape), str(WORK / "shipped.onnx"),
                      input_names=["input"])
    runs, peer = [], []
    for _ in range(REPEATS):
        runs.append(java("model.network.ForwardPass", WORK / "shipped.onnx", FORWARD_EDGE))
        peer.append(peer_seconds(peers.Shipped(SHIPPED).eval(), shape, 5, infer))
    ours, onnx, best = zip(*runs)
    work = f"Forward pass, {shape[-1]}³ tile"
    row(work, ours, "PyTorch, same network", peer)
    row(work, ours, "ONNX Runtime, same network", onnx)
    operations = flops(peers.Shipped(SHIPPED).eval(), shape)
    row(work, ours, f"its {operations / 1e9:.1f} GFLOP at the best convolution's "
        f"{statistics.median(best) / 1e9:.0f} GFLOP/s", [operations / rate for rate in best])


def training():
    rows = "".join(f"{i}\t{scan}\tpass\n" for i, scan in enumerate(heads("heads", HEADS, 1)[:2]))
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
    for part in sys.argv[3:] or ("scoring", "forward", "training"):
        {"scoring": scoring, "forward": forward, "training": training}[part]()
