"""Hydrogen bonds, contacts and leaflets in MDAnalysis. Groups are lists of atom indices."""

from collections.abc import Iterable
from time import perf_counter

import numpy as np
from MDAnalysis import AtomGroup, Universe

Report = tuple[float, Iterable[float]]


def hydrogen_bonds(topology: str, trajectory: str, frames: int, groups: list[list[int]]) -> Report:
    from MDAnalysis.analysis.hydrogenbonds import HydrogenBondAnalysis

    universe = Universe(topology, trajectory)
    # It takes only selections, and numbers are slow to parse: the altLoc column marks each group.
    universe.add_TopologyAttr("altLocs", [""] * len(universe.atoms))
    for mark, atoms in zip("HO", groups, strict=True):
        universe.atoms[atoms].altLocs = mark
    # Its fastest way: donors are paired with hydrogens once, and not again in each frame.
    analysis = HydrogenBondAnalysis(universe, "altloc O", "altloc H", "altloc O", update_selections=False)
    start = perf_counter()
    analysis.run(stop=frames)
    return perf_counter() - start, analysis.count_by_time()


def contacts(topology: str, trajectory: str, frames: int, groups: list[list[int]]) -> Report:
    from MDAnalysis.analysis.contacts import Contacts

    universe = Universe(topology, trajectory)
    pair = tuple(universe.atoms[atoms] for atoms in groups)
    analysis = Contacts(universe, pair, pair, method="soft_cut")
    start = perf_counter()
    analysis.run(stop=frames)
    return perf_counter() - start, analysis.results.timeseries[:, 1]


def find_leaflets(heads: AtomGroup, frames: int) -> Report:
    from MDAnalysis.analysis.leaflet import LeafletFinder

    sizes: list[float] = []
    start = perf_counter()
    for _ in heads.universe.trajectory[:frames]:
        sizes += sorted(LeafletFinder(heads.universe, heads, pbc=True).sizes().values(), reverse=True)
    return perf_counter() - start, sizes


def leaflets(topology: str, trajectory: str, frames: int, groups: list[list[int]]) -> Report:
    return find_leaflets(Universe(topology, trajectory).atoms[groups[0]], frames)


def patch(positions: list[list[float]], cells: list[list[float]]) -> Report:
    xyz = np.array(positions, dtype=np.float32).reshape(len(cells), -1, 3)
    universe = Universe.empty(xyz.shape[1]).load_new(xyz, dimensions=np.array(cells))
    return find_leaflets(universe.atoms, len(cells))
