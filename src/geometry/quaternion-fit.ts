// The best rotation between two centred point sets is the leading eigenvector, read as a quaternion, of a symmetric
// 4 × 4 matrix made from their covariance (Horn 1987). The RMSD needs only the eigenvalue.

/** `s` holds the sums of mobile[i] × reference[j], by rows. A plain array, since a typed one of this size is slow to make. */
export function keyMatrix(s: readonly number[]): number[] {
  // prettier-ignore
  const xx = s[0], xy = s[1], xz = s[2], yx = s[3], yy = s[4], yz = s[5], zx = s[6], zy = s[7], zz = s[8];
  // prettier-ignore
  return [
    xx + yy + zz, yz - zy,      zx - xz,      xy - yx,
    yz - zy,      xx - yy - zz, xy + yx,      zx + xz,
    zx - xz,      xy + yx,      yy - xx - zz, yz + zy,
    xy - yx,      zx + xz,      yz + zy,      zz - xx - yy,
  ];
}

/** By Jacobi's rotations, which stay accurate when eigenvalues coincide. */
export function leadingEigenpair(matrix: readonly number[]): { value: number; vector: number[] } {
  const a = Float64Array.from(matrix);
  const vectors = new Float64Array(16).map((_, i) => (i % 5 === 0 ? 1 : 0));
  const negligible = 1e-17 * Math.hypot(...a);
  const turn = (m: Float64Array, p: number, q: number, stride: number, cos: number, sin: number): void => {
    for (let k = 0; k < 4; k++, p += stride, q += stride) {
      const first = m[p];
      m[p] = cos * first - sin * m[q];
      m[q] = sin * first + cos * m[q];
    }
  };
  for (let sweep = 0, turned = true; turned && sweep < 30; sweep++) {
    turned = false;
    for (let p = 0; p < 3; p++) {
      for (let q = p + 1; q < 4; q++) {
        if (!(Math.abs(a[4 * p + q]) > negligible)) continue;
        const theta = (a[5 * q] - a[5 * p]) / (2 * a[4 * p + q]);
        const tan = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
        const cos = 1 / Math.sqrt(tan * tan + 1);
        turn(a, p, q, 4, cos, tan * cos);
        turn(a, 4 * p, 4 * q, 1, cos, tan * cos);
        turn(vectors, p, q, 4, cos, tan * cos);
        a[4 * p + q] = a[4 * q + p] = 0;
        turned = true;
      }
    }
  }
  const best = [1, 2, 3].reduce((leader, i) => (a[5 * i] > a[5 * leader] ? i : leader), 0);
  return { value: a[5 * best], vector: [0, 4, 8, 12].map((row) => vectors[row + best]) };
}

/** QCP (Theobald 2005): Newton's method on the characteristic polynomial, down from an upper `bound`. */
export function leadingEigenvalue(k: readonly number[], bound: number): number {
  // The matrix has no trace, so the coefficients follow from the traces of its powers.
  let trace2 = 0;
  let trace3 = 0;
  let trace4 = 0;
  for (let i = 0; i < 16; i += 4) {
    for (let j = 0; j < 4; j++) {
      const square = k[i] * k[j] + k[i + 1] * k[4 + j] + k[i + 2] * k[8 + j] + k[i + 3] * k[12 + j];
      trace2 += k[i + j] * k[i + j];
      trace3 += square * k[i + j];
      trace4 += square * square;
    }
  }
  const c2 = -trace2 / 2;
  const c1 = -trace3 / 3;
  const c0 = (trace2 * trace2) / 8 - trace4 / 4;
  for (let x = bound, step = 0; step < 50; step++) {
    const slope = (4 * x * x + 2 * c2) * x + c1;
    // Near a double root, as for atoms on a line, the polynomial gives only half the digits.
    if (!(slope > 0.01 * x ** 3)) break;
    const change = (((x * x + c2) * x + c1) * x + c0) / slope;
    x -= change;
    if (Math.abs(change) <= 1e-12 * x) return x;
  }
  return leadingEigenpair(k).value;
}

/** By rows. */
export function rotationOf([w, x, y, z]: readonly number[]): Float64Array {
  // prettier-ignore
  return Float64Array.of(
    1 - 2 * (y * y + z * z), 2 * (x * y - w * z),     2 * (x * z + w * y),
    2 * (x * y + w * z),     1 - 2 * (x * x + z * z), 2 * (y * z - w * x),
    2 * (x * z - w * y),     2 * (y * z + w * x),     1 - 2 * (x * x + y * y),
  );
}
