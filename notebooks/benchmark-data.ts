// Builds the inputs of the benchmark notebooks from the small samples in data/.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type AtomGroup, Ensemble, Universe, WriteTrajectory } from "pmda";

/** The PMDA paper's system. */
const PAPER = { atoms: 111_815, waters: 24_239 };
const TILES = [4, 2, 2];
const QUIETLY = { progress: false };

/** A new folder inside `parent`, which is deleted by `remove()` or when the kernel ends. */
export class Scratch {
  private readonly folder: string;

  constructor(parent: string = tmpdir()) {
    this.folder = fs.mkdtempSync(join(parent, "pmda-benchmark-"));
    process.once("exit", () => this.remove());
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  needSpace(bytes: number): void {
    const { bavail, bsize } = fs.statfsSync(this.folder);
    if (bavail * bsize >= 1.1 * bytes) return;
    const [needed, free] = [1.1 * bytes, bavail * bsize].map((amount) => (amount / 1e9).toFixed(2));
    throw new Error(`This needs ${needed} GB in ${this.folder}, which has ${free} GB free. Choose another SCRATCH.`);
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}

/** An XTC file is its frames end to end, so its bytes can be repeated. */
export function repeatXtc(source: string, target: string, times: number): string {
  const bytes = fs.readFileSync(source);
  fs.writeFileSync(target, bytes);
  for (let copy = 1; copy < times; copy++) fs.appendFileSync(target, bytes);
  return target;
}

interface TiledAtom {
  readonly index: number;
  /** How many cell vectors it is moved by. */
  readonly tile: readonly number[];
  readonly name: string;
  readonly resname: string;
  readonly resid: number;
}

/** The proteins first; then water under another name, where the paper has lipids; then water and ions. */
function tiledAtoms(villin: Universe): TiledAtom[] {
  const [a, b, c] = TILES;
  const tiles = Array.from({ length: a * b * c }, (_, i) => [Math.floor(i / (b * c)), Math.floor(i / c) % b, i % c]);
  const tiled = ({ indices, names, resnames, resids }: AtomGroup): TiledAtom[] =>
    tiles.flatMap((tile) =>
      Array.from(indices, (index, i) => ({ index, tile, name: names[i], resname: resnames[i], resid: resids[i] })),
    );
  const [protein, water, ions] = ["protein", "resname SOL", "resname NA CL"].map((s) => tiled(villin.selectAtoms(s)));
  const solvent = water.slice(0, 3 * PAPER.waters).map((atom, i) => ({ ...atom, name: ["OH2", "H1", "H2"][i % 3] }));
  const missing = PAPER.atoms - protein.length - solvent.length;
  const filler = water.slice(solvent.length, solvent.length + missing - (missing % 3));
  return [
    ...protein,
    ...filler.map((atom) => ({ ...atom, resname: "FIL" })),
    ...solvent,
    ...ions.slice(0, missing % 3),
  ];
}

function tiledVillin(villin: Universe, nFrames: number): Universe {
  const atoms = tiledAtoms(villin);
  const frames = Array.from({ length: nFrames }, (_, frame) => {
    const { cell } = villin.trajectory.seek(frame);
    if (!cell) throw new Error("The sample has no cell to tile.");
    const small = villin.atoms.positions;
    const xyz = new Float32Array(3 * atoms.length);
    atoms.forEach(({ index, tile: [i, j, k] }, atom) => {
      for (let axis = 0; axis < 3; axis++)
        xyz[3 * atom + axis] = small[3 * index + axis] + i * cell[0][axis] + j * cell[1][axis] + k * cell[2][axis];
    });
    return { xyz, cell: cell.map((vector, side) => vector.map((length) => TILES[side] * length)) };
  });
  return Universe.fromArrays({
    positions: frames.map(({ xyz }) => xyz),
    cells: frames.map(({ cell }) => cell),
    dt: 0.5,
    names: atoms.map(({ name }) => name),
    resnames: atoms.map(({ resname }) => resname),
    resids: atoms.map(({ resid }) => resid),
  });
}

/** A Universe of the PMDA paper's size for each length, as XTC. The first `distinct` frames repeat. */
export async function paperSizedSystems(scratch: Scratch, lengths: number[], distinct: number): Promise<Universe[]> {
  const xtcBytesAnAtom = 4;
  scratch.needSpace(xtcBytesAnAtom * PAPER.atoms * lengths.reduce((sum, length) => sum + length, distinct + 25));
  const villin = await Universe.open("data/villin.pdb.gz", "data/villin.xtc");
  const [topology, once] = [scratch.path("tiled.pdb"), scratch.path("tiled.xtc")];
  await new WriteTrajectory(tiledVillin(villin, distinct).atoms, once, { topology, overwrite: true }).run(QUIETLY);
  const paths = lengths.map((length) => repeatXtc(once, scratch.path(`${length}.xtc`), Math.ceil(length / distinct)));
  return Promise.all(paths.map((path) => Universe.open(topology, path)));
}

/** The state of each replica in each frame, if every try to swap neighbouring states succeeded. */
function exchanges(replicas: number, frames: number): number[][] {
  const rows = [Array.from({ length: replicas }, (_, replica) => replica)];
  for (let frame = 1; frame < frames; frame++) {
    const partnerOf = (state: number): number => state + ((state + frame) % 2 ? 1 : -1);
    rows.push(rows[frame - 1].map((state) => Math.max(0, Math.min(replicas - 1, partnerOf(state)))));
  }
  return rows;
}

/** An ensemble of each size, from copies of the dipeptide's replicas, sorted by a made-up history of exchanges. */
export async function replicaEnsembles(scratch: Scratch, sizes: number[], frames: number): Promise<Ensemble[]> {
  const { members } = await Ensemble.open("data/ala2.parm7", "data/rem.nc.000", { sort: "none" });
  const paths = Array.from({ length: Math.max(...sizes) }, (_, replica) => scratch.path(`replica.${replica}.nc`));
  // The replicas, what is written of them, and its next version.
  scratch.needSpace(3 * paths.length * frames * 12 * members[0].atoms.length);
  const repeated = Array.from({ length: frames }, (_, frame) => frame % members[0].trajectory.length);
  for (const [replica, path] of paths.entries()) {
    if (replica >= members.length) fs.copyFileSync(paths[replica % members.length], path);
    else
      await new WriteTrajectory(members[replica].atoms, path, { state: false, overwrite: true }).run({
        ...QUIETLY,
        frames: repeated,
      });
  }
  return Promise.all(
    sizes.map((size) =>
      Ensemble.open("data/ala2.parm7", paths.slice(0, size), { sort: { table: exchanges(size, frames) } }),
    ),
  );
}
