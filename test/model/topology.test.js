import assert from "node:assert/strict";
import { BondGraph } from "#src/model/bond-graph.js";
import { Topology } from "#src/model/topology.js";
import { quietly, textColumn, texts, topologyOf, warningsOf } from "./systems.js";

describe("Topology", () => {
  it("keeps its columns in shared memory, and attaches to them without a copy", () => {
    const { data } = topologyOf(["ALA: N CA"], { charges: Float64Array.of(1, -1), cellAngles: [90, 90, 60] });
    for (const array of [data.resids, data.names.codes, data.charges])
      assert.ok(array.buffer instanceof SharedArrayBuffer);
    assert.deepEqual(data.cellAngles, [90, 90, 60]);
    assert.equal(new Topology(data, "again").data.names.codes, data.names.codes);
  });

  it("has defaults where they are natural", () => {
    const topology = topologyOf(["ALA: CA", "CL: CL"]);
    assert.deepEqual(texts(topology.text("segids")), ["SYSTEM", "SYSTEM"]);
    assert.deepEqual(texts(topology.text("icodes")), ["", ""]);
    assert.deepEqual(texts(quietly(() => topology.text("types"))), ["C", "CL"]);
    assert.deepEqual([...topology.numbers("ids")], [1, 2]);
    assert.equal(topology.nResidues, 2);
  });

  it("names the file that lacks a column", () => {
    assert.throws(() => topologyOf(["ALA: CA"]).numbers("charges"), {
      name: "MissingDataError",
      message: "made.gro has no charges.",
    });
    const nameless = Topology.nameless(2, "run.xtc");
    assert.throws(() => nameless.text("names"), /run.xtc has no atom names. Open a topology/);
    assert.throws(() => nameless.massesOf(Int32Array.of(1)), /run.xtc has no masses/);
    assert.throws(() => nameless.bondGraph(assert.fail), /run.xtc has no bonds/);
  });

  it("uses what the file has, without a warning", () => {
    const own = { masses: Float64Array.of(3, 4), bonds: Int32Array.of(1, 0), elements: textColumn(["N", "C"]) };
    const topology = topologyOf(["ALA: N CA"], own);
    const warnings = warningsOf(() => {
      assert.deepEqual([...topology.massesOf(Int32Array.of(1, 0))], [4, 3]);
      assert.deepEqual([...topology.bondGraph(assert.fail).pairs], [1, 0]);
      assert.deepEqual(texts(topology.text("elements")), ["N", "C"]);
    });
    assert.deepEqual([warnings, topology.guessed], [[], []]);
  });

  it("says once of each thing that it was guessed", () => {
    const topology = topologyOf(["ALA: N CA"]);
    const useAll = () => {
      topology.text("elements");
      topology.massesOf(Int32Array.of(0));
      topology.bondGraph(() => ({ positions: new Float32Array(6), cell: null }));
    };
    assert.deepEqual(topology.guessed, ["elements", "masses", "bonds"]);
    assert.deepEqual(
      warningsOf(useAll).map((text) => /^made.gro.*(elements|masses|bonds).* guessed/.exec(text)[1]),
      topology.guessed,
    );
    assert.deepEqual(warningsOf(useAll), []);
  });
});

describe("BondGraph", () => {
  it("lists neighbours, and numbers fragments by their first atoms", () => {
    const graph = new BondGraph(6, Int32Array.of(4, 0, 2, 5, 3, 4));
    assert.deepEqual([...graph.neighboursOf(4)], [0, 3]);
    assert.deepEqual([[...graph.fragments], graph.nFragments], [[0, 1, 2, 0, 0, 2], 3]);
  });

  it("follows a chain of a million atoms", () => {
    const pairs = new Int32Array(2e6).map((_, end) => (end + 1) >> 1);
    assert.equal(new BondGraph(1e6 + 1, pairs).nFragments, 1);
  });
});
