// Any lattice, turned so that a lies along x and b in the xy plane, tiles space with bricks of ax × by × cz. Wrapping
// into a brick instead of the skewed cell lets a plain rectangular grid serve every cell shape.

// The rows of the rotation.
let xx: f64, xy: f64, xz: f64, yx: f64, yy: f64, yz: f64, zx: f64, zy: f64, zz: f64;

// The turned lattice. Along an axis without periodicity the edge and its inverse are zero.
export let ax: f64, bx: f64, by: f64, cx: f64, cy: f64, cz: f64;
export let perAx: f64, perBy: f64, perCz: f64;
export let centreX: f64, centreY: f64, centreZ: f64;

/** Reads 18 float64: the rotation's rows; ax, bx, by, cx, cy, cz; and the brick's centre before turning. */
export function setBrick(at: usize): void {
  xx = load<f64>(at);
  xy = load<f64>(at, 8);
  xz = load<f64>(at, 16);
  yx = load<f64>(at, 24);
  yy = load<f64>(at, 32);
  yz = load<f64>(at, 40);
  zx = load<f64>(at, 48);
  zy = load<f64>(at, 56);
  zz = load<f64>(at, 64);
  ax = load<f64>(at, 72);
  bx = load<f64>(at, 80);
  by = load<f64>(at, 88);
  cx = load<f64>(at, 96);
  cy = load<f64>(at, 104);
  cz = load<f64>(at, 112);
  perAx = ax ? 1 / ax : 0;
  perBy = by ? 1 / by : 0;
  perCz = cz ? 1 / cz : 0;
  const x = load<f64>(at, 120);
  const y = load<f64>(at, 128);
  const z = load<f64>(at, 136);
  centreX = xx * x + xy * y + xz * z;
  centreY = yx * x + yy * y + yz * z;
  centreZ = zx * x + zy * y + zz * z;
}

/**
 * Turns and wraps `count` atoms from `source` (float32 x y z) to `wrapped` (float32 x y z, then the atom's number) and,
 * unless it is 0, to `exact` (float64 x y z). Stores their lowest and highest corner at `bounds`, as 2 × 4 float32.
 * Returns the first atom that is not finite, or -1.
 */
export function wrap(source: usize, count: i32, wrapped: usize, exact: usize, bounds: usize): i32 {
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let atom = 0; atom < count; atom++, source += 12, wrapped += 16) {
    const sx = f64(load<f32>(source));
    const sy = f64(load<f32>(source, 4));
    const sz = f64(load<f32>(source, 8));
    let x = xx * sx + xy * sy + xz * sz;
    let y = yx * sx + yy * sy + yz * sz;
    let z = zx * sx + zy * sy + zz * sz;
    const alongC = nearest<f64>((z - centreZ) * perCz);
    z -= alongC * cz;
    y -= alongC * cy;
    const alongB = nearest<f64>((y - centreY) * perBy);
    y -= alongB * by;
    x -= alongC * cx + alongB * bx;
    x -= nearest<f64>((x - centreX) * perAx) * ax;
    if (x - x != 0) return atom;
    const point = f32x4(f32(x), f32(y), f32(z), 0);
    low = f32x4.pmin(low, point);
    high = f32x4.pmax(high, point);
    v128.store(wrapped, i32x4.replace_lane(point, 3, atom));
    if (exact) {
      store<f64>(exact, x);
      store<f64>(exact, y, 8);
      store<f64>(exact, z, 16);
      exact += 24;
    }
  }
  v128.store(bounds, low);
  v128.store(bounds, high, 16);
  return -1;
}
