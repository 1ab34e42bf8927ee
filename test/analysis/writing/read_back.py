"""Prints as JSON what MDAnalysis or MDTraj reads from each [reader, topology, trajectory] on standard input."""

import json
import sys
from typing import Any

import MDAnalysis as mda
import mdtraj


def with_mdanalysis(topology: str, trajectory: str) -> dict[str, Any]:
    universe = mda.Universe(topology, trajectory)
    last = universe.trajectory[-1]
    found = {"frames": len(universe.trajectory), "time": float(last.time)}
    for field in ("positions", "velocities", "forces", "dimensions"):
        if getattr(last, field, None) is not None:
            found[field] = getattr(last, field).ravel().tolist()
    for column in ("names", "resnames", "resids", "types", "masses", "charges"):
        if hasattr(universe.atoms, column):
            found[column] = getattr(universe.atoms, column).tolist()
    if hasattr(universe, "bonds"):
        found["bonds"] = len(universe.bonds)
    return found


def with_mdtraj(topology: str, trajectory: str) -> dict[str, Any]:
    frames = mdtraj.load(trajectory, top=topology)
    return {
        "frames": len(frames),
        "positions": (10 * frames.xyz[-1]).ravel().tolist(),
        "dimensions": (10 * frames.unitcell_lengths[-1]).tolist()
        + frames.unitcell_angles[-1].tolist(),
    }


READERS = {"MDAnalysis": with_mdanalysis, "MDTraj": with_mdtraj}
print(json.dumps([READERS[reader](*files) for reader, *files in json.load(sys.stdin)]))
