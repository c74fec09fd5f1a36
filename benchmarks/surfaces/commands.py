"""Runs the programs that are compared."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
MOTIONQI = os.environ.get("MOTIONQI", HERE.parent.parent / "motionqi")
MODEL = ["--design", "group + age", "--contrast", "d=group[patient] - group[control]"]


@dataclass(frozen=True)
class Timing:
    """One run of a process, from its start to its exit."""

    seconds: float
    peak_gb: float
    output: str


def run(*command: object) -> Timing:
    """Runs a command under GNU time, and ends the benchmark if it fails."""
    with tempfile.NamedTemporaryFile("r") as record:
        timed = ["/usr/bin/time", "-f", "%e %M", "-o", record.name, *map(str, command)]
        done = subprocess.run(timed, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{' '.join(timed[5:])} failed:\n{done.stderr}")
        seconds, kibibytes = record.read().split()
    return Timing(float(seconds), int(kibibytes) * 1024 / 1e9, done.stdout)


def workbench(*arguments: object) -> str:
    """Connectome Workbench."""
    return run("wb_command", *arguments).output


def analyze(table: Path, out: Path, *options: object) -> Timing:
    """Patients against controls, allowing for age."""
    return run(MOTIONQI, "analyze", "--table", table, *MODEL, *options, "--overwrite", "-o", out)
