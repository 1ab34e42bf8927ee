"""Runs a temperature replica exchange of alanine dipeptide in water with OpenMM, into notebooks/data/.

Needs `tleap` on PATH, OpenMM and netCDF4. Takes a few minutes on one core.
"""

import math
import random
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import netCDF4
import numpy as np
import openmm
from numpy.typing import NDArray
from openmm import app, unit

OUTPUT = Path(__file__).resolve().parents[2] / "notebooks" / "data"
SEED = 2018
TEMPERATURES = [300.0, 310.0, 320.0, 330.0]
STEP = 0.002  # ps
STEPS_A_FRAME = 125
FRAMES = 40
WATER_DENSITY = 602.2  # amu/nm³
GAS_CONSTANT = 0.008314462618  # kJ/(mol K)

LEAP = """
source leaprc.protein.ff14SB
source leaprc.water.tip3p
peptide = sequence { ACE ALA NME }
solvatebox peptide TIP3PBOX 6.5 0.75
saveamberparm peptide ala2.parm7 ala2.rst7
quit
"""


@dataclass
class Replica:
    """One continuous trajectory, which wanders among the temperatures."""

    context: openmm.Context
    temperature: float
    frames: list[NDArray[np.float64]] = field(default_factory=list)
    history: list[float] = field(default_factory=list)

    def advance(self, steps: int) -> None:
        self.context.getIntegrator().step(steps)

    def record(self) -> None:
        state = self.context.getState(getPositions=True, enforcePeriodicBox=True)
        self.frames.append(state.getPositions(asNumpy=True).value_in_unit(unit.angstrom))
        self.history.append(self.temperature)

    def energy(self) -> float:
        return float(self.context.getState(getEnergy=True).getPotentialEnergy().value_in_unit(unit.kilojoule_per_mole))

    def move_to(self, temperature: float) -> None:
        velocities = self.context.getState(getVelocities=True).getVelocities(asNumpy=True)
        self.context.setVelocities(velocities * math.sqrt(temperature / self.temperature))
        self.context.getIntegrator().setTemperature(temperature)
        self.temperature = temperature


def new_context(system: openmm.System, temperature: float, seed: int) -> openmm.Context:
    integrator = openmm.LangevinMiddleIntegrator(temperature, 5, STEP)
    integrator.setRandomNumberSeed(seed)
    return openmm.Context(system, integrator, openmm.Platform.getPlatformByName("CPU"), {"Threads": "1"})


def new_system(folder: Path) -> openmm.System:
    parm = app.AmberPrmtopFile(str(folder / "ala2.parm7"))
    return parm.createSystem(nonbondedMethod=app.PME, nonbondedCutoff=0.8, constraints=app.HBonds)


def equilibrate(folder: Path) -> openmm.State:
    """Finds the cell's size at 1 bar, with the peptide at the cell's corner, where wrapping keeps moving it."""
    system = new_system(folder)
    barostat = openmm.MonteCarloBarostat(1, TEMPERATURES[0], 10)
    barostat.setRandomNumberSeed(SEED)
    system.addForce(barostat)
    context = new_context(system, TEMPERATURES[0], SEED)
    positions = app.AmberInpcrdFile(str(folder / "ala2.rst7")).getPositions(asNumpy=True).value_in_unit(unit.nanometer)
    # tleap's cell is half empty, so start from a cube as dense as water.
    mass = sum(system.getParticleMass(atom).value_in_unit(unit.dalton) for atom in range(len(positions)))
    side = (mass / WATER_DENSITY) ** (1 / 3)
    loose = np.diag([vector.value_in_unit(unit.nanometer) for vector in system.getDefaultPeriodicBoxVectors()])
    context.setPeriodicBoxVectors(*(side * np.eye(3)))
    context.setPositions(positions * side / loose)
    openmm.LocalEnergyMinimizer.minimize(context, 10, 200)
    context.setVelocitiesToTemperature(TEMPERATURES[0], SEED)
    context.getIntegrator().step(4000)
    positions = context.getState(getPositions=True).getPositions(asNumpy=True).value_in_unit(unit.nanometer)
    context.setPositions(positions - positions[list(context.getMolecules()[0])].mean(axis=0))
    return context.getState(getPositions=True)


def start_replica(folder: Path, start: openmm.State, number: int) -> Replica:
    temperature = TEMPERATURES[number]
    context = new_context(new_system(folder), temperature, SEED + 1 + number)
    context.setPeriodicBoxVectors(*start.getPeriodicBoxVectors())
    context.setPositions(start.getPositions())
    context.setVelocitiesToTemperature(temperature, SEED + 1 + number)
    replica = Replica(context, temperature)
    replica.advance(1000)
    return replica


def exchange(replicas: list[Replica], first: int, dice: random.Random) -> int:
    """Tries to swap every other pair of neighbouring temperatures, by the Metropolis rule. Counts the swaps."""
    ladder = sorted(replicas, key=lambda replica: replica.temperature)
    swaps = 0
    for cold, hot in zip(ladder[first::2], ladder[first + 1 :: 2], strict=False):
        low, high = cold.temperature, hot.temperature
        gain = (1 / low - 1 / high) / GAS_CONSTANT * (cold.energy() - hot.energy())
        if dice.random() < math.exp(min(gain, 0)):
            cold.move_to(high)
            hot.move_to(low)
            swaps += 1
    return swaps


def write_netcdf(path: Path, replica: Replica, lengths: list[float]) -> None:
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.setncatts({"title": "ala2", "program": "OpenMM", "programVersion": openmm.__version__})
        file.setncatts({"Conventions": "AMBER", "ConventionVersion": "1.0"})
        sizes = {"spatial": 3, "atom": len(replica.frames[0]), "cell_spatial": 3, "label": 5, "cell_angular": 3}
        file.createDimension("frame", None)
        for name, size in sizes.items():
            file.createDimension(name, size)
        file.createVariable("spatial", "S1", ("spatial",))[:] = list("xyz")
        file.createVariable("cell_spatial", "S1", ("cell_spatial",))[:] = list("abc")
        angles = [list(name.ljust(5)) for name in ("alpha", "beta", "gamma")]
        file.createVariable("cell_angular", "S1", ("cell_angular", "label"))[:] = angles

        def add(name: str, kind: str, dimensions: tuple[str, ...], units: str, values: object) -> None:
            variable = file.createVariable(name, kind, ("frame", *dimensions))
            variable.units = units
            variable[:] = np.array(values)

        add("time", "f4", (), "picosecond", [STEP * STEPS_A_FRAME * (frame + 1) for frame in range(FRAMES)])
        add("coordinates", "f4", ("atom", "spatial"), "angstrom", replica.frames)
        add("cell_lengths", "f8", ("cell_spatial",), "angstrom", [lengths] * FRAMES)
        add("cell_angles", "f8", ("cell_angular",), "degree", [[90, 90, 90]] * FRAMES)
        add("temp0", "f8", (), "kelvin", replica.history)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "leap.in").write_text(LEAP)
        subprocess.run(["tleap", "-f", "leap.in"], cwd=folder, check=True)
        start = equilibrate(folder)
        replicas = [start_replica(folder, start, number) for number in range(len(TEMPERATURES))]
        (OUTPUT / "ala2.parm7").write_bytes((folder / "ala2.parm7").read_bytes())
    dice = random.Random(SEED)
    swaps = 0
    for frame in range(FRAMES):
        for replica in replicas:
            replica.advance(STEPS_A_FRAME)
            replica.record()
        swaps += exchange(replicas, frame % 2, dice)
    lengths = np.diag(start.getPeriodicBoxVectors(asNumpy=True).value_in_unit(unit.angstrom)).tolist()
    for number, replica in enumerate(replicas):
        write_netcdf(OUTPUT / f"rem.nc.{number:03}", replica, lengths)
    print(f"{swaps} exchanges were accepted.")


if __name__ == "__main__":
    main()
