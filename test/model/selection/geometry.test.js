import assert from "node:assert/strict";
import fc from "fast-check";
import { Topology } from "#src/model/topology.js";
import { cellFromDimensions } from "#src/support/cell.js";
import { contextOf, select } from "../systems.js";

const N = 60;
const STEPS = [-3, -2, -1, 0, 1, 2, 3];
const topology = Topology.nameless(N, "points");
const atoms = Array.from({ length: N }, (_, atom) => atom);

/** A skewed cell, turned about y and z, with perhaps one side not periodic, and points in and around it. */
const systems = fc
  .record({
    lengths: fc.array(fc.integer({ min: 20, max: 28 }), { minLength: 3, maxLength: 3 }),
    angles: fc.array(fc.integer({ min: 65, max: 110 }), { minLength: 3, maxLength: 3 }),
    turn: fc.integer({ min: 0, max: 6 }),
    open: fc.integer({ min: 0, max: 9 }),
    seed: fc.integer({ min: 1, max: 1e6 }),
  })
  .map(({ lengths, angles, turn, open, seed }) => {
    const spin = ([x, y, z]) => [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn), z];
    const swap = ([x, y, z]) => [x, z, y];
    const turned = cellFromDimensions([...lengths, ...angles]).map((side) => spin(swap(spin(swap(side)))));
    const positions = new Float32Array(3 * N).map(() => ((seed = (seed * 48271) % 2147483647) % 30011) / 1000);
    return contextOf(
      topology,
      positions,
      turned.map((side, axis) => (axis === open ? [0, 0, 0] : side)),
    );
  });

const positionOf = ({ positions }, atom) => [...positions.subarray(3 * atom, 3 * atom + 3)];

/** Every nearby image of the atom, as seen from `origin`. */
function images(context, atom, origin) {
  const [[a, b, c], place] = [context.cell, positionOf(context, atom)];
  const image = (i, j, k) => place.map((x, axis) => x - origin[axis] + i * a[axis] + j * b[axis] + k * c[axis]);
  return STEPS.flatMap((i) => STEPS.flatMap((j) => STEPS.map((k) => image(i, j, k))));
}

const distance = (context, atom, origin) => Math.min(...images(context, atom, origin).map((v) => Math.hypot(...v)));
const fromFirstTen = (context, atom) =>
  Math.min(...atoms.slice(0, 10).map((other) => distance(context, atom, positionOf(context, other))));
const middle = (context) => positionOf(context, 0).map((x, axis) => (x + positionOf(context, 1)[axis]) / 2);
const between = (low, value, high) => low < value && value < high;
const inCylinder = (inner, outer, top, bottom) => (context, atom) =>
  images(context, atom, middle(context)).some(
    ([x, y, z]) => between(bottom, z, top) && between(inner, Math.hypot(x, y), outer),
  );

describe("geometric selections", () => {
  for (const [text, holds] of Object.entries({
    "around 4 index 0:9": (context, atom) => atom > 9 && fromFirstTen(context, atom) <= 4,
    "isolayer 5 8 index 0:9": (context, atom) => between(5, fromFirstTen(context, atom), 8),
    "@1-10<@7": (context, atom) => fromFirstTen(context, atom) < 7,
    "sphlayer 6 13 index 0 1": (context, atom) => between(6, distance(context, atom, middle(context)), 13),
    "point 1 -2 3 11": (context, atom) => distance(context, atom, [1, -2, 3]) <= 11,
    "cyzone 9 19 0 index 0 1": inCylinder(-1, 9, 19, 0),
    "cylayer 4 9.5 5 -12 index 0 1": inCylinder(4, 9.5, 5, -12),
  })) {
    it(`${text} equals brute force in any cell`, () => {
      const dialect = text.startsWith("@") ? "amber" : "mdanalysis";
      const property = fc.property(systems, (context) =>
        assert.deepEqual(
          select(context, text, { dialect }),
          atoms.filter((atom) => holds(context, atom)),
        ),
      );
      fc.assert(property, { seed: 4, numRuns: 8 });
    });
  }

  it("equals brute force where a long cutoff is tried on a sample first", () => {
    let seed = 1;
    const positions = new Float32Array(3 * 1500).map(
      (_, at) => ((seed = (seed * 48271) % 2147483647) % (at < 3000 ? 15e3 : 6e4)) / 1e3,
    );
    const context = contextOf(Topology.nameless(1500, "cloud"), positions);
    const places = Array.from({ length: 1500 }, (_, atom) => positionOf(context, atom));
    const isNear = ([x, y, z]) => places.slice(0, 1000).some(([p, q, r]) => Math.hypot(x - p, y - q, z - r) <= 30);
    assert.deepEqual(
      select(context, "around 30 index 0:999"),
      [...places.keys()].filter((atom) => atom >= 1000 && isNear(places[atom])),
    );
  });

  const line = (cell) => contextOf(Topology.nameless(3, "line"), Float32Array.of(0, 0, 0, 2, 0, 0, 9, 0, 0), cell);
  const cube = cellFromDimensions([10, 10, 10, 90, 90, 90]);

  it("includes the cutoff, which a mask leaves out", () => {
    assert.deepEqual(select(line(null), "around 2 index 0"), [1]);
    assert.deepEqual(select(line(null), "@1<@2", { dialect: "amber" }), [0]);
    assert.deepEqual(select(line(null), "@1<@0", { dialect: "amber" }), []);
  });

  it("takes any cutoff", () => {
    for (const cell of [null, cube]) assert.deepEqual(select(line(cell), "around 1e300 index 0"), [1, 2]);
  });

  it("selects nothing around nothing", () => {
    for (const keyword of ["around 5", "sphzone 5", "cyzone 3 2 -2"])
      assert.deepEqual(select(line(cube), `${keyword} index 7`), []);
  });

  it("refuses a cylinder that is larger than the cell, but not one without a cell", () => {
    assert.throws(() => select(line(cube), "cyzone 3 50 -50 index 0"), {
      name: "SelectionError",
      message: /periodic: false/,
    });
    assert.deepEqual(select(line(null), "cyzone 3 1e300 -1e300 index 0"), [0, 1]);
  });
});
