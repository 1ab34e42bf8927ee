"""Opening files and reading all atoms. The answer of a read is the last atom's z in each frame."""

from collections.abc import Iterable
from itertools import islice
from time import perf_counter

Report = tuple[float, Iterable[float]]


def mdanalysis_open(topology: str) -> Report:
    from MDAnalysis import Universe

    start = perf_counter()
    atoms = Universe(topology).atoms
    answer = [len(atoms), len(atoms.universe.residues), *atoms.positions[-1]]
    return perf_counter() - start, answer


def mdanalysis(topology: str, trajectory: str, frames: int) -> Report:
    from MDAnalysis import Universe

    universe = Universe(topology, trajectory)
    start = perf_counter()
    answer = [step.positions[-1, 2] for step in islice(universe.trajectory, frames)]
    return perf_counter() - start, answer


def mdtraj(topology: str, trajectory: str, frames: int) -> Report:
    """Its file objects, a frame at a time: faster than iterload, which converts units and copies."""
    import mdtraj as md

    with md.open(trajectory) as file:
        scale = 10 if file.distance_unit == "nanometers" else 1
        start = perf_counter()
        answer = [scale * file.read(1)[0][0, -1, 2] for _ in range(frames)]
        return perf_counter() - start, answer


def molar(topology: str, trajectory: str, frames: int) -> Report:
    import pymolar

    system = pymolar.System(topology)
    last = system([len(system) - 1])
    answer = []
    start = perf_counter()
    for state in islice(pymolar.FileHandler(trajectory, "r"), frames):
        system.replace_state_deep(state)
        answer.append(10 * last.coords[2, 0])
    return perf_counter() - start, answer
