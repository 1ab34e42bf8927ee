// The inner loops that move compounds by whole cell vectors.
import { Lattice } from "../../geometry/lattice.js";
import { addScaled, type Cell, cross, dot, norm, perCell, type Vector } from "../../support/cell.js";
import { safeSquare } from "../whole/group-links.js";
import type { CompoundData } from "./compounds.js";

const ZERO: Vector = [0, 0, 0];
const nearest = new Float64Array(3);

export function middleOf(cell: Cell): Vector {
  const a = cell[0];
  const b = cell[1];
  const c = cell[2];
  return [(a[0] + b[0] + c[0]) / 2, (a[1] + b[1] + c[1]) / 2, (a[2] + b[2] + c[2]) / 2];
}

/** The row that gives a point's coefficient of `side`. `u` and `v` are the other sides, of which any may be missing. */
function fractionalRow(side: Vector, u: Vector, v: Vector): Vector {
  if (!norm(side)) return ZERO;
  let across = cross(u, v);
  if (!norm(across)) {
    const other = norm(u) ? u : v;
    across = norm(other) ? cross(cross(other, side), other) : side;
  }
  const scale = 1 / dot(across, side);
  return [scale * across[0], scale * across[1], scale * across[2]];
}

/** A cell as flat matrices for inner loops. */
interface Basis {
  /** a, b and c. */
  readonly sides: Float64Array;
  /** Three rows that give a point's coefficients of a, b and c. A side that the cell lacks has a row of zeros. */
  readonly rows: Float64Array;
}

const basis: Basis = { sides: new Float64Array(9), rows: new Float64Array(9) };

/** Valid until the next call, since making typed arrays for each frame is slow. */
export const basisOf = perCell((cell): Basis => {
  for (let i = 0; i < 3; i++) {
    const row = fractionalRow(cell[i], cell[(i + 1) % 3], cell[(i + 2) % 3]);
    for (let axis = 0; axis < 3; axis++) {
      basis.sides[3 * i + axis] = cell[i][axis];
      basis.rows[3 * i + axis] = row[axis];
    }
  }
  return basis;
});

const safeSquareOf = perCell(safeSquare);

/** The region around a centre that has one image of every point: the cell's own shape, or the most compact one. */
export class Region {
  #lattice: Lattice | undefined;
  readonly #centre = new Float64Array(3);
  /** The fractional coordinates of the region's lowest corner. */
  readonly #corner = new Float64Array(3);

  /** It holds until `basisOf` is asked for another cell. */
  set(cell: Cell, centre: Vector, isCompact: boolean): this {
    const { rows } = basisOf(cell);
    const toCorner = addScaled(centre, -1, middleOf(cell));
    this.#lattice = isCompact ? Lattice.of(cell) : undefined;
    for (let i = 0; i < 3; i++) {
      this.#centre[i] = centre[i];
      this.#corner[i] = rows[3 * i] * toCorner[0] + rows[3 * i + 1] * toCorner[1] + rows[3 * i + 2] * toCorner[2];
    }
    return this;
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
    const { rows, sides } = basis;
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
  const certain = safeSquareOf(cell);
  let lattice: Lattice | undefined;
  for (let i = 0; i < list.length; i++) {
    for (let place = starts[list[i]] + 1, end = starts[list[i] + 1]; place < end; place++) {
      const at = 3 * atoms[place];
      const from = 3 * parents[place];
      const dx = xyz[at] - xyz[from];
      const dy = xyz[at + 1] - xyz[from + 1];
      const dz = xyz[at + 2] - xyz[from + 2];
      if (dx * dx + dy * dy + dz * dz <= certain) continue;
      (lattice ??= Lattice.of(cell)).minimumImage(dx, dy, dz, nearest);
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
