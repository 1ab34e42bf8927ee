import assert from "node:assert/strict";
import { AnalysisCollection, InterRDF, Universe } from "pmda";
import { randomPoints, seededRandom } from "../../support/brute-force.js";
import { assertNear, SKEWED } from "../../support/systems.js";

export const SERIAL = { backend: "serial", nBlocks: 2 };

/** Molecules O, H1, H2 at random places, whose hydrogens are 1 Å from their oxygen, some of them in another image. */
export function randomWater({ nMolecules = 60, nFrames = 5, shape = SKEWED, cell = shape, seed = 1, ...arrays } = {}) {
  const random = seededRandom(seed);
  const byAtom = (value) => Array.from({ length: 3 * nMolecules }, (_, atom) => value(atom));
  const hydrogenOn = (oxygen) => {
    const direction = oxygen.map(() => random() - 0.5);
    const shift = cell && random() < 0.3 ? cell[Math.floor(3 * random())] : [0, 0, 0];
    return oxygen.map((x, axis) => x + direction[axis] / Math.hypot(...direction) + shift[axis]);
  };
  const molecule = () => {
    const oxygen = Array.from(randomPoints(random, 1, shape));
    return [...oxygen, ...hydrogenOn(oxygen), ...hydrogenOn(oxygen)];
  };
  return Universe.fromArrays({
    positions: Array.from({ length: nFrames }, () => Array.from({ length: nMolecules }, molecule).flat()),
    cell,
    dt: 2,
    names: byAtom((atom) => ["O", "H1", "H2"][atom % 3]),
    elements: byAtom((atom) => (atom % 3 ? "H" : "O")),
    resnames: byAtom(() => "SOL"),
    resids: byAtom((atom) => 11 + Math.floor(atom / 3)),
    // As in Amber's rigid water, the hydrogens are bonded to each other, and that bond is listed first.
    bonds: byAtom((atom) => (atom % 3 ? [atom - (atom % 3), atom] : [atom + 1, atom + 2])).flat(),
    ...arrays,
  });
}

/** Compares a table with rows that are arrays of these columns' values. */
export function assertRows(table, names, rows, tolerance = 1e-9) {
  assert.deepEqual(table.columnNames(), names);
  names.forEach((name, i) =>
    assertNear(
      table.array(name),
      rows.map((row) => row[i]),
      tolerance,
    ),
  );
}

/** The same table for any split, backend and number of threads, in a collection, and on a second run. */
export async function assertSameEverywhere(make, { tolerance = 0 } = {}) {
  const analysis = make();
  const expected = (await analysis.run({ backend: "serial", nBlocks: 1 })).table;
  assert.ok(expected.numRows() > 0);
  const compare = ({ table }) => {
    for (const name of expected.columnNames()) assertNear(table.array(name), expected.array(name), tolerance);
  };
  for (const options of [
    { backend: "serial", nBlocks: 100 },
    { backend: "serial", nThreads: 2 },
    { backend: "serial", nThreads: 3, nBlocks: 2 },
    { backend: "threads", nJobs: 2, nBlocks: 3, nThreads: 2 },
    { backend: "processes", nJobs: 1, nBlocks: 2 },
  ])
    compare(await analysis.run(options));
  const [member, { atoms }] = [make(), analysis.atomGroups[0].universe];
  await new AnalysisCollection([new InterRDF(atoms, atoms, { range: [0, 3] }), member]).run(SERIAL);
  compare(member);
}

/** The chart draws, with these texts in it. */
export async function assertDraws(chart, ...texts) {
  const svg = await chart.toSVG();
  for (const text of texts) assert.ok(svg.includes(`>${text}<`), `The chart lacks the text ${text}`);
}
