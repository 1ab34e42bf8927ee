import assert from "node:assert/strict";
import { Topology } from "#src/model/topology.js";
import { cellFromDimensions } from "#src/support/cell.js";
import { openSystem, quietly, textColumn, topologyOf, VILLIN, warningsOf } from "../systems.js";

function listed(pairs) {
  const bonds = Array.from({ length: pairs.length / 2 }, (_, bond) => pairs.slice(2 * bond, 2 * bond + 2).sort());
  return bonds.map((bond) => bond.join("-")).sort();
}

/** The bonds of atoms at these places along x. */
function bondsOf(residues, xs, columns, cell = null) {
  const positions = Float32Array.from(xs.flatMap((x) => [x, 0, 0]));
  return listed(quietly(() => topologyOf(residues, columns).bondGraph(() => ({ positions, cell }))).pairs).join(" ");
}

describe("guessing bonds", () => {
  it("finds exactly the force field's bonds in villin, with atoms scattered over periodic images", async () => {
    const { topology, positions, cell } = await openSystem(VILLIN);
    const scattered = positions.map((x, at) => x + (((at / 3) | 0) % 2) * cell[((at / 3) | 0) % 3][at % 3]);
    const bare = new Topology({ ...topology.data, bonds: undefined, masses: undefined, elements: undefined }, "bare");
    const guessed = quietly(() => bare.bondGraph(() => ({ positions: scattered, cell })));
    assert.deepEqual(listed(guessed.pairs), listed(topology.data.bonds));
  });

  it("bonds across the cell's faces", () => {
    assert.equal(bondsOf(["CYS: SG", "CYS: SG"], [1, 19], {}, cellFromDimensions([20, 20, 20, 90, 90, 90])), "0-1");
  });

  it("leaves ions free, and a metal within its cofactor", () => {
    assert.equal(bondsOf(["ASP: CG OD1", "ZN: ZN", "CL: CL"], [0, 1.3, 3.2, 5.2]), "0-1");
    assert.equal(bondsOf(["HEM: NA FE", "HIS: NE2 CE1"], [0, 2, 4, 5.3]), "0-1 2-3");
    assert.equal(bondsOf(["XYZ: Na O H"], [0, 2.3, 3.3]), "1-2");
  });

  it("gives a hydrogen or a virtual site one bond", () => {
    assert.equal(bondsOf(["LIG: O1 H1 O2"], [0, 1.1, 2.4]), "0-1");
    assert.equal(bondsOf(["SOL: OW MW HW1"], [0, 0.6, 0.96]), "0-1 0-2");
    assert.equal(bondsOf(["H2: H1 H2"], [0, 0.74]), "0-1");
  });

  it("does not join waters that clash", () => {
    assert.equal(bondsOf(["SOL: OW", "SOL: OW"], [0, 1.5]), "");
  });

  it("keeps alternate locations apart", () => {
    assert.equal(bondsOf(["SER: CB OG OG"], [0, 1, 1.6], { altLocs: textColumn(["", "A", "B"]) }), "0-1 0-2");
  });

  it("adds to a partial list, each bond once", () => {
    const partial = { bonds: Int32Array.of(1, 0, 3, 2), bondsArePartial: true };
    assert.equal(bondsOf(["LIG: C1 C2 O3", "ZN: ZN"], [0, 1.5, 2.9, 5], partial), "0-1 1-2 2-3");
  });

  it("refuses beads, and warns of a few unknown atoms", () => {
    assert.throws(() => bondsOf(["DPPC: NC3 PO4"], [0, 4.7]), { name: "MissingDataError", message: /no bonds.*bead/ });
    const positions = new Float32Array(9);
    const [warning] = warningsOf(() => topologyOf(["LIG: C1 C2 XX"]).bondGraph(() => ({ positions, cell: null })));
    assert.match(warning, /unknown element.*"XX"/);
  });
});
