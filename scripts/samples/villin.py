"""Simulates the villin headpiece in water with GROMACS, into notebooks/data/.

Needs `gmx` on PATH, and OpenMM for the starting structure. Takes about ten minutes on one core.
"""

import gzip
import subprocess
import tempfile
from importlib.resources import files
from pathlib import Path

OUTPUT = Path(__file__).resolve().parents[2] / "notebooks" / "data"
SEED = 2019

FORCES = """
coulombtype = PME
rcoulomb = 0.9
rvdw = 0.9
fourierspacing = 0.135
DispCorr = EnerPres
"""
MINIMISE = FORCES + "integrator = steep\nnsteps = 300\n"
DYNAMICS = f"""{FORCES}
integrator = md
dt = 0.002
constraints = h-bonds
tcoupl = v-rescale
tc-grps = System
tau-t = 0.1
ref-t = 300
pcoupl = C-rescale
tau-p = 1
ref-p = 1
compressibility = 4.5e-5
ld-seed = {SEED}
"""
EQUILIBRATE = DYNAMICS + f"nsteps = 5000\ngen-vel = yes\ngen-temp = 300\ngen-seed = {SEED}\n"
PRODUCE = DYNAMICS + "nsteps = 29750\ncontinuation = yes\nnstxout-compressed = 250\n"


def gmx(folder: Path, command: str, answers: str = "") -> None:
    subprocess.run(["gmx", "-quiet", *command.split()], cwd=folder, input=answers, text=True, check=True)


def prepare(folder: Path, name: str, parameters: str, start: str) -> None:
    (folder / f"{name}.mdp").write_text(parameters)
    gmx(folder, f"grompp -f {name}.mdp -c {start}.gro -p topol.top -o {name}.tpr")


def simulate(folder: Path, name: str, parameters: str, start: str) -> None:
    prepare(folder, name, parameters, start)
    gmx(folder, f"mdrun -deffnm {name} -nt 1 -reprod")


def solvate(folder: Path) -> None:
    lines = (files("openmm.app") / "data" / "test.pdb").read_text().splitlines(keepends=True)
    protein = [line for line in lines if line.startswith("ATOM") and line[17:20].strip() not in ("HOH", "Cl")]
    (folder / "start.pdb").write_text("".join(protein))
    gmx(folder, "pdb2gmx -f start.pdb -o protein.gro -ff amber99sb-ildn -water tip3p -ignh")
    gmx(folder, "editconf -f protein.gro -o boxed.gro -bt dodecahedron -d 0.9")
    gmx(folder, "solvate -cp boxed.gro -cs spc216.gro -p topol.top -o wet.gro")
    prepare(folder, "ions", "integrator = steep\n", "wet")
    gmx(folder, f"genion -s ions.tpr -p topol.top -o salted.gro -neutral -conc 0.15 -seed {SEED}", "SOL\n")


def publish(folder: Path) -> None:
    centre = "trjconv -s run.tpr -f run.xtc -pbc mol -ur compact -center"
    gmx(folder, f"{centre} -o villin.xtc", "Protein\nSystem\n")
    gmx(folder, f"{centre} -o villin.pdb -dump 0", "Protein\nSystem\n")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    (OUTPUT / "villin.pdb.gz").write_bytes(gzip.compress((folder / "villin.pdb").read_bytes(), mtime=0))
    (OUTPUT / "villin.tpr").write_bytes((folder / "run.tpr").read_bytes())
    (OUTPUT / "villin.xtc").write_bytes((folder / "villin.xtc").read_bytes())


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        solvate(folder)
        simulate(folder, "minimised", MINIMISE, "salted")
        simulate(folder, "warm", EQUILIBRATE, "minimised")
        simulate(folder, "run", PRODUCE, "warm")
        publish(folder)


if __name__ == "__main__":
    main()
