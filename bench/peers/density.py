"""Density on the default grid of 1 Å. The answer is the mean of each layer of voxels, along x, then y, then z."""

from time import perf_counter


def mdanalysis(topology: str, trajectory: str, atoms: list[int], frames: int) -> tuple[float, list[float]]:
    from MDAnalysis import Universe
    from MDAnalysis.analysis.density import DensityAnalysis

    analysis = DensityAnalysis(Universe(topology, trajectory).atoms[atoms], delta=1.0)
    start = perf_counter()
    grid = analysis.run(stop=frames).results.density.grid
    seconds = perf_counter() - start
    return seconds, [mean for others in ((1, 2), (0, 2), (0, 1)) for mean in grid.mean(axis=others)]
