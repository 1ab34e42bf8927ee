"""RMSD after a fit to the topology's positions. Each function imports only its own program, whose memory is measured."""

from collections.abc import Iterable
from itertools import islice
from time import perf_counter

Report = tuple[float, Iterable[float]]


def mdanalysis(topology: str, trajectory: str, atoms: list[int], frames: int, workers: int) -> Report:
    from MDAnalysis import Universe
    from MDAnalysis.analysis.rms import RMSD

    mobile, reference = Universe(topology, trajectory).atoms[atoms], Universe(topology).atoms[atoms]
    analysis = RMSD(mobile, reference)
    start = perf_counter()
    analysis.run(stop=frames, n_workers=workers, backend="serial" if workers == 1 else "multiprocessing")
    return perf_counter() - start, analysis.results.rmsd[:, 2]


def mdtraj(topology: str, trajectory: str, atoms: list[int], frames: int, workers: int) -> Report:
    import mdtraj as md

    whole = md.load(topology)
    reference = whole.atom_slice(atoms)
    values: list[float] = []
    start = perf_counter()
    for chunk in md.iterload(trajectory, top=whole.topology, atom_indices=atoms, chunk=min(frames, 1000)):
        values.extend(10 * md.rmsd(chunk, reference, parallel=workers > 1))
        if len(values) >= frames:
            break
    return perf_counter() - start, values[:frames]


def molar(topology: str, trajectory: str, atoms: list[int], frames: int, workers: int) -> Report:
    import pymolar

    system = pymolar.System(topology)
    mobile, reference = system(atoms), pymolar.System(topology)(atoms)
    # Its fit is always weighted by mass.
    mobile.set_same_mass(1.0)
    reference.set_same_mass(1.0)
    values = []
    start = perf_counter()
    for state in islice(pymolar.FileHandler(trajectory, "r"), frames):
        system.replace_state_deep(state)
        mobile.apply_transform(pymolar.fit_transform(mobile, reference))
        values.append(10 * pymolar.rmsd_py(mobile, reference))
    return perf_counter() - start, values
