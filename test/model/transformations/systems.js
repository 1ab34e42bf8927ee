// Chains that are whole, and the same chains with every atom put in the cell, as GROMACS writes them.
import { Universe } from "pmda";
import { seededRandom } from "../../support/brute-force.js";
import { SKEWED } from "../../support/systems.js";

export const points = (xyz) => Array.from({ length: xyz.length / 3 }, (_, i) => [...xyz.slice(3 * i, 3 * i + 3)]);
export const minus = (p, q) => p.map((value, axis) => value - q[axis]);
export const combine = (coefficients, cell) =>
  [0, 1, 2].map((axis) => cell.reduce((sum, side, i) => sum + coefficients[i] * side[axis], 0));

const determinant = ([a, b, c]) =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);

/** By Cramer's rule. */
export const fractionsOf = (point, cell) => cell.map((_, i) => determinant(cell.with(i, point)) / determinant(cell));

const intoCell = (point, cell) => minus(point, combine(fractionsOf(point, cell).map(Math.floor), cell));

/** Random walks of 1.5 Å steps, with `sizes` atoms in residues of up to three, that drift from frame to frame. */
export function chains({ sizes = [30, 12, 3, 3, 1], nFrames = 6, cellOf = () => SKEWED, seed = 1, ...arrays } = {}) {
  const random = seededRandom(seed);
  const step = (length) => {
    const direction = [0, 1, 2].map(() => random() - 0.5);
    return direction.map((value) => (value * length) / Math.hypot(...direction));
  };
  const [molecules, resids, bonds, start] = [[], [], [], []];
  sizes.forEach((size, molecule) => {
    for (let i = 0; i < size; i++) {
      if (i) bonds.push(start.length - 1, start.length);
      start.push(i ? minus(start.at(-1), step(1.5)) : combine([random(), random(), random()], cellOf(0)));
      resids.push((resids.at(-1) ?? 0) + (i % 3 ? 0 : 1));
      molecules.push(molecule);
    }
  });
  const frames = [start];
  while (frames.length < nFrames) {
    const drifts = sizes.map(() => step(3));
    frames.push(frames.at(-1).map((point, atom) => minus(minus(point, drifts[molecules[atom]]), step(0.05))));
  }
  const universeOf = (place) =>
    Universe.fromArrays({
      positions: frames.map((frame, i) => frame.flatMap((point) => place(point, cellOf(i)))),
      cells: frames.map((_, i) => cellOf(i)),
      dt: 2,
      names: start.map((_, atom) => `C${atom % 3}`),
      resnames: molecules.map((molecule) => (sizes[molecule] === 3 ? "SOL" : "POL")),
      segids: molecules.map((molecule) => `M${molecule}`),
      masses: start.map((_, atom) => 1 + (atom % 5)),
      resids,
      bonds,
      ...arrays,
    });
  return { whole: universeOf((point) => point), split: universeOf(intoCell) };
}

export function longestBond({ atoms }) {
  const { positions: xyz, bonds } = atoms;
  let longest = 0;
  for (let i = 0; i < bonds.length; i += 2) {
    const [a, b] = [3 * bonds[i], 3 * bonds[i + 1]];
    longest = Math.max(longest, Math.hypot(xyz[a] - xyz[b], xyz[a + 1] - xyz[b + 1], xyz[a + 2] - xyz[b + 2]));
  }
  return longest;
}
