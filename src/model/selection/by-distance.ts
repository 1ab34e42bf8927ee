import { Lattice } from "../../geometry/lattice.js";
import { visitPairs } from "../../geometry/pair-search.js";
import type { Cell, Vector } from "../../support/cell.js";
import { gatherTriples } from "../../support/triples.js";
import { counting } from "../index-sets.js";
import { difference, keep, NO_ATOMS } from "./atom-sets.js";
import type { SelectionContext } from "./context.js";
import type { Shell } from "./tree.js";

/** A sphere of radius r Å in a liquid holds about this times r³ atoms. */
const CROWDING = 0.4;
/** Thinning pays where a point has more neighbours than this, on average. */
const MANY_NEIGHBOURS = 50;
const THINNING = 8;

/**
 * 1 for each point that is at most `cutoff` from a source. A long cutoff would list nearly all pairs, so most points
 * are first settled against a thin sample of the sources.
 */
function markNear(points: Float32Array, sources: Float32Array, cutoff: number, cell: Cell | null): Uint8Array {
  const marks = new Uint8Array(points.length / 3);
  const nSources = sources.length / 3;
  let open = counting(marks.length);
  let stride = 1;
  const neighbours = nSources * Math.min(1, (CROWDING * cutoff ** 3) / marks.length);
  while (neighbours / stride > MANY_NEIGHBOURS) stride *= THINNING;
  for (; stride >= 1 && open.length > 0; stride /= THINNING) {
    const sample =
      stride === 1
        ? sources
        : gatherTriples(
            sources,
            new Int32Array(Math.ceil(nSources / stride)).map((_, at) => at * stride),
          );
    const places = open;
    visitPairs(
      places.length === marks.length ? points : gatherTriples(points, places),
      sample,
      cutoff,
      cell,
      (found) => {
        for (let pair = 0; pair < found.length; pair++) marks[places[found[pair]]] = 1;
      },
    );
    if (stride > 1) open = keep(places, (at) => !marks[places[at]]);
  }
  return marks;
}

/** The atoms of `pool` that are at most `cutoff` from one of `sources`. */
export function within(cutoff: number, sources: Int32Array, pool: Int32Array, context: SelectionContext): Int32Array {
  if (sources.length === 0 || pool.length === 0 || cutoff < 0) return NO_ATOMS;
  const marks = markNear(
    context.vectors("positions", pool),
    context.vectors("positions", sources),
    cutoff,
    context.cell,
  );
  return keep(pool, (place) => marks[place] === 1);
}

/** The other atoms whose distance from the nearest of `sources` is in the shell. */
export function around(
  { inner, outer }: Shell,
  sources: Int32Array,
  pool: Int32Array,
  context: SelectionContext,
): Int32Array {
  const near = within(outer, sources, difference(pool, sources), context);
  return difference(near, within(inner, sources, near, context));
}

/** Without regard to periodic images, as in MDAnalysis. */
export function centreOf(atoms: Int32Array, context: SelectionContext): Vector {
  const positions = context.vectors("positions", atoms);
  const sums = [0, 0, 0];
  for (let at = 0; at < positions.length; at++) sums[at % 3] += positions[at];
  return [sums[0] / atoms.length, sums[1] / atoms.length, sums[2] / atoms.length];
}

export function inSphere(
  centre: Vector,
  { inner, outer }: Shell,
  pool: Int32Array,
  context: SelectionContext,
): Int32Array {
  const [x, y, z] = centre.map(Math.fround);
  const [positions, lattice, image] = [
    context.vectors("positions", pool),
    Lattice.of(context.cell),
    new Float64Array(3),
  ];
  return keep(pool, (place) => {
    const at = 3 * place;
    const distance = Math.sqrt(
      lattice.minimumImage(positions[at] - x, positions[at + 1] - y, positions[at + 2] - z, image),
    );
    return distance > inner && distance <= outer;
  });
}

/** The atoms of `pool` whose residue, taken among `scope`, has its centre at most `cutoff` from one of `sources`. */
export function residuesCentredWithin(
  cutoff: number,
  sources: Int32Array,
  scope: Int32Array,
  pool: Int32Array,
  context: SelectionContext,
): Int32Array {
  if (sources.length === 0 || cutoff < 0) return NO_ATOMS;
  const { nResidues, data } = context.topology;
  const positions = context.vectors("positions", scope);
  const [sums, sizes] = [new Float64Array(3 * nResidues), new Int32Array(nResidues)];
  for (let place = 0; place < scope.length; place++) {
    const residue = data.resindices[scope[place]];
    sizes[residue]++;
    for (let axis = 0; axis < 3; axis++) sums[3 * residue + axis] += positions[3 * place + axis];
  }
  const centres = new Float32Array(sums.map((sum, at) => sum / (sizes[(at / 3) | 0] || 1)));
  const marks = markNear(centres, context.vectors("positions", sources), cutoff, context.cell);
  return keep(pool, (place) => marks[data.resindices[pool[place]]] === 1);
}
