// The inner loops that move compounds by whole cell vectors.
import { Lattice } from "../../geometry/lattice.js";
import { addScaled, type Cell, cross, dot, norm, type Vector } from "../../support/cell.js";
import type { CompoundData } from "./compounds.js";

const ZERO: Vector = [0, 0, 0];
const nearest = new Float64Array(3);

export const middleOf = (cell: Cell): Vector => cell.reduce((sum, side) => addScaled(sum, 0.5, side), ZERO);

/** Three rows, flat, that give a point's coefficients of a, b and c. A side that the cell lacks has a row of zeros. */
export function fractionalRows(cell: Cell): Float64Array {
  const rows = cell.flatMap((side, i) => {
    if (!norm(side)) return ZERO;
    const [u, v] = cell.filter((other, j) => j !== i && norm(other) > 0);
    const across = v ? cross(u, v) : u ? cross(cross(u, side), u) : side;
    return addScaled(ZERO, 1 / dot(across, side), across);
  });
  return Float64Array.from(rows);
}

/** The region around `centre` that has one image of every point: the cell's own shape, or the most compact one. */
export class Region {
  readonly #sides: Float64Array;
  readonly #rows: Float64Array;
  readonly #lattice: Lattice | undefined;
  /** The fractional coordinates of the region's lowest corner. */
  readonly #corner: Float64Array;
  readonly #centre: Float64Array;

  constructor(cell: Cell, centre: Vector, isCompact: boolean) {
    this.#sides = Float64Array.from(cell.flat());
    this.#rows = fractionalRows(cell);
    this.#lattice = isCompact ? Lattice.of(cell) : undefined;
    this.#centre = Float64Array.from(centre);
    const [x, y, z] = addScaled(centre, -1, middleOf(cell));
    this.#corner = Float64Array.from(
      [0, 3, 6],
      (at) => this.#rows[at] * x + this.#rows[at + 1] * y + this.#rows[at + 2] * z,
    );
  }

  /** Writes the move by cell vectors that brings a point inside. */
  moveOf(x: number, y: number, z: number, out: Float64Array): void {
    if (this.#lattice) {
      const dx = x - this.#centre[0];
      const dy = y - this.#centre[1];
      const dz = z - this.#centre[2];
      this.#lattice.minimumImage(dx, dy, dz, out);
      out[0] -= dx;
      out[1] -= dy;
      out[2] -= dz;
      return;
    }
    const rows = this.#rows;
    const sides = this.#sides;
    const i = Math.floor(rows[0] * x + rows[1] * y + rows[2] * z - this.#corner[0]);
    const j = Math.floor(rows[3] * x + rows[4] * y + rows[5] * z - this.#corner[1]);
    const k = Math.floor(rows[6] * x + rows[7] * y + rows[8] * z - this.#corner[2]);
    out[0] = -(i * sides[0] + j * sides[3] + k * sides[6]);
    out[1] = -(i * sides[1] + j * sides[4] + k * sides[7]);
    out[2] = -(i * sides[2] + j * sides[5] + k * sides[8]);
  }
}

/** Puts each atom of the listed compounds at the image nearest to the atom that it is tied to. First atoms stay. */
export function joinCompounds(xyz: Float32Array, data: CompoundData, list: Int32Array, cell: Cell): void {
  const { starts, atoms, parents } = data;
  const lattice = Lattice.of(cell);
  const certain = lattice.shortest ** 2 / 4;
  for (let i = 0; i < list.length; i++) {
    for (let place = starts[list[i]] + 1, end = starts[list[i] + 1]; place < end; place++) {
      const at = 3 * atoms[place];
      const from = 3 * parents[place];
      const dx = xyz[at] - xyz[from];
      const dy = xyz[at + 1] - xyz[from + 1];
      const dz = xyz[at + 2] - xyz[from + 2];
      if (dx * dx + dy * dy + dz * dz <= certain) continue;
      lattice.minimumImage(dx, dy, dz, nearest);
      xyz[at] += nearest[0] - dx;
      xyz[at + 1] += nearest[1] - dy;
      xyz[at + 2] += nearest[2] - dz;
    }
  }
}

/** Writes a compound's centre. `masses` are by atom; without them, or if it has no mass, its atoms count equally. */
export function findCentre(
  xyz: Float32Array,
  data: CompoundData,
  compound: number,
  masses: Float64Array | undefined,
  out: Float64Array,
): void {
  const { starts, atoms } = data;
  // prettier-ignore
  let x = 0, y = 0, z = 0, total = 0;
  for (let place = starts[compound], end = starts[compound + 1]; place < end; place++) {
    const at = 3 * atoms[place];
    const weight = masses ? masses[atoms[place]] : 1;
    x += weight * xyz[at];
    y += weight * xyz[at + 1];
    z += weight * xyz[at + 2];
    total += weight;
  }
  if (total === 0) return findCentre(xyz, data, compound, undefined, out);
  out[0] = x / total;
  out[1] = y / total;
  out[2] = z / total;
}

export function moveCompound(xyz: Float32Array, data: CompoundData, compound: number, by: Float64Array): void {
  const { starts, atoms } = data;
  const x = by[0];
  const y = by[1];
  const z = by[2];
  for (let place = starts[compound], end = starts[compound + 1]; place < end; place++) {
    const at = 3 * atoms[place];
    xyz[at] += x;
    xyz[at + 1] += y;
    xyz[at + 2] += z;
  }
}
