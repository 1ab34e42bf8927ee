// Centres and radii of flat x y z arrays. Sums are in float64; without weights, atoms count equally.

export function centreOf(xyz: ArrayLike<number>, weights?: Float64Array): [number, number, number] {
  let x = 0;
  let y = 0;
  let z = 0;
  let total = 0;
  for (let atom = 0, at = 0; at < xyz.length; atom++, at += 3) {
    const weight = weights ? weights[atom] : 1;
    x += weight * xyz[at];
    y += weight * xyz[at + 1];
    z += weight * xyz[at + 2];
    total += weight;
  }
  return [x / total, y / total, z / total];
}

export function gyrationRadiusOf(xyz: ArrayLike<number>, weights?: Float64Array): number {
  const [x, y, z] = centreOf(xyz, weights);
  let sum = 0;
  let total = 0;
  for (let atom = 0, at = 0; at < xyz.length; atom++, at += 3) {
    const weight = weights ? weights[atom] : 1;
    sum += weight * ((xyz[at] - x) ** 2 + (xyz[at + 1] - y) ** 2 + (xyz[at + 2] - z) ** 2);
    total += weight;
  }
  return Math.sqrt(sum / total);
}
