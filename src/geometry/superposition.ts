import { centreOf } from "./moments.js";
import { keyMatrix, leadingEigenpair, leadingEigenvalue, rotationOf } from "./quaternion-fit.js";

/** Positions to fit to, centred once. Plain data. */
export interface FitTarget {
  readonly centred: Float64Array;
  readonly centre: readonly [number, number, number];
  readonly weights: Float64Array;
  readonly totalWeight: number;
  /** Σ w |r - centre|² */
  readonly spread: number;
}

/** Moves a point r to `rotation` · (r - `from`) + `to`. */
export interface Fit {
  /** 3 × 3, by rows. */
  readonly rotation: Float64Array;
  readonly from: readonly [number, number, number];
  readonly to: readonly [number, number, number];
  /** After the move, in Å. */
  readonly rmsd: number;
}

export function fitTarget(
  xyz: ArrayLike<number>,
  weights: Float64Array = new Float64Array(xyz.length / 3).fill(1),
): FitTarget {
  const centre = centreOf(xyz, weights);
  const centred = Float64Array.from(xyz).map((value, i) => value - centre[i % 3]);
  const spread = centred.reduce((sum, value, i) => sum + weights[Math.floor(i / 3)] * value * value, 0);
  return { centred, centre, weights, spread, totalWeight: weights.reduce((sum, weight) => sum + weight, 0) };
}

/**
 * The covariance about `from` by rows, and then Σ w |r - from|². All in float64: in float32 an RMSD near zero is off by
 * hundredths of an Å.
 */
function sumProducts(xyz: ArrayLike<number>, from: Fit["from"], { centred, weights }: FitTarget): number[] {
  // prettier-ignore
  const fromX = from[0], fromY = from[1], fromZ = from[2];
  // prettier-ignore
  let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0, ownSpread = 0;
  for (let atom = 0, at = 0; at < centred.length; atom++, at += 3) {
    const weight = weights[atom];
    const x = xyz[at] - fromX;
    const y = xyz[at + 1] - fromY;
    const z = xyz[at + 2] - fromZ;
    const toX = weight * centred[at];
    const toY = weight * centred[at + 1];
    const toZ = weight * centred[at + 2];
    ownSpread += weight * (x * x + y * y + z * z);
    xx += x * toX;
    xy += x * toY;
    xz += x * toZ;
    yx += y * toX;
    yy += y * toY;
    yz += y * toZ;
    zx += z * toX;
    zy += z * toY;
    zz += z * toZ;
  }
  return [xx, xy, xz, yx, yy, yz, zx, zy, zz, ownSpread];
}

function covariance(xyz: ArrayLike<number>, target: FitTarget): { key: number[]; bound: number; from: Fit["from"] } {
  const from = centreOf(xyz, target.weights);
  const sums = sumProducts(xyz, from, target);
  return { key: keyMatrix(sums), bound: (target.spread + sums[9]) / 2, from };
}

const rmsdFrom = (eigenvalue: number, bound: number, target: FitTarget): number =>
  Math.sqrt(Math.max(0, (2 * (bound - eigenvalue)) / target.totalWeight));

/** The RMSD after the best fit, without working out the fit. */
export function fittedRmsd(xyz: ArrayLike<number>, target: FitTarget): number {
  const { key, bound } = covariance(xyz, target);
  return rmsdFrom(leadingEigenvalue(key, bound), bound, target);
}

/** The proper rotation and the translation that bring `xyz` nearest to the target. */
export function bestFit(xyz: ArrayLike<number>, target: FitTarget): Fit {
  const { key, bound, from } = covariance(xyz, target);
  const { value, vector } = leadingEigenpair(key);
  return { rotation: rotationOf(vector), from, to: target.centre, rmsd: rmsdFrom(value, bound, target) };
}

/** `out` may be `xyz` itself. */
export function applyFit<Out extends Float32Array | Float64Array>(
  { rotation: r, from, to }: Fit,
  xyz: ArrayLike<number>,
  out: Out,
): Out {
  for (let at = 0; at < xyz.length; at += 3) {
    const x = xyz[at] - from[0];
    const y = xyz[at + 1] - from[1];
    const z = xyz[at + 2] - from[2];
    out[at] = r[0] * x + r[1] * y + r[2] * z + to[0];
    out[at + 1] = r[3] * x + r[4] * y + r[5] * z + to[1];
    out[at + 2] = r[6] * x + r[7] * y + r[8] * z + to[2];
  }
  return out;
}

/** The RMSD of the positions as they are. */
export function plainRmsd(xyz: ArrayLike<number>, { centred, centre, weights, totalWeight }: FitTarget): number {
  let sum = 0;
  for (let atom = 0, at = 0; at < centred.length; atom++, at += 3) {
    const x = xyz[at] - centre[0] - centred[at];
    const y = xyz[at + 1] - centre[1] - centred[at + 1];
    const z = xyz[at + 2] - centre[2] - centred[at + 2];
    sum += weights[atom] * (x * x + y * y + z * z);
  }
  return Math.sqrt(sum / totalWeight);
}
