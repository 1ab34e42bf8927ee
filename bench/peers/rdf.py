"""The RDF of a group with itself. The answer is the mean number of neighbours within the end of each bin."""

from collections.abc import Iterable
from itertools import islice
from time import perf_counter

import numpy as np

Report = tuple[float, Iterable[float]]


def mdanalysis(
    topology: str, trajectory: str, atoms: list[int], frames: int, workers: int, cutoff: float, bins: int
) -> Report:
    from MDAnalysis import Universe
    from MDAnalysis.analysis.rdf import InterRDF

    group = Universe(topology, trajectory).atoms[atoms]
    analysis = InterRDF(group, group, nbins=bins, range=(0, cutoff), exclusion_block=(1, 1))
    start = perf_counter()
    analysis.run(stop=frames, n_workers=workers, backend="serial" if workers == 1 else "multiprocessing")
    return perf_counter() - start, np.cumsum(analysis.results.count) / frames / len(atoms)


def mdtraj(
    topology: str, trajectory: str, atoms: list[int], frames: int, workers: int, cutoff: float, bins: int
) -> Report:
    import mdtraj as md

    top = md.load_topology(topology)
    # It takes a list of all pairs, which is made before the clock starts.
    pairs = np.stack([side.astype(np.int32) for side in np.triu_indices(len(atoms), 1)], axis=1)
    edges = np.linspace(0, cutoff / 10, bins + 1)
    counts = np.zeros(bins)
    start = perf_counter()
    for frame in islice(md.iterload(trajectory, top=top, atom_indices=atoms, chunk=1), frames):
        rdf = md.compute_rdf(frame, pairs, r_range=(0, cutoff / 10), n_bins=bins)[1]
        counts += 2 * rdf * len(pairs) / frame.unitcell_volumes[0] * np.diff(4 / 3 * np.pi * edges**3)
    return perf_counter() - start, np.cumsum(counts) / frames / len(atoms)


def freud(
    topology: str, trajectory: str, atoms: list[int], frames: int, workers: int, cutoff: float, bins: int
) -> Report:
    import freud as fr
    from MDAnalysis import Universe

    fr.parallel.set_num_threads(workers)
    universe = Universe(topology, trajectory)
    group = universe.atoms[atoms]
    rdf = fr.density.RDF(bins=bins, r_max=cutoff)
    start = perf_counter()
    for step in universe.trajectory[:frames]:
        box = fr.box.Box.from_matrix(step.triclinic_dimensions.T)
        rdf.compute((box, box.wrap(group.positions)), reset=False)
    counts = rdf.bin_counts
    return perf_counter() - start, np.cumsum(counts) / frames / len(atoms)


def molar(
    topology: str, trajectory: str, atoms: list[int], frames: int, workers: int, cutoff: float, bins: int
) -> Report:
    import pymolar

    system = pymolar.System(topology)
    group = system(atoms)
    counts = np.zeros(bins)
    start = perf_counter()
    for state in islice(pymolar.FileHandler(trajectory, "r"), frames):
        system.replace_state_deep(state)
        distances = pymolar.distance_search(cutoff / 10, group, dims=[True, True, True])[1]
        counts += 2 * np.histogram(distances, bins, (0, cutoff / 10))[0]
    return perf_counter() - start, np.cumsum(counts) / frames / len(atoms)
