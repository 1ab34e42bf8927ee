import assert from "node:assert/strict";
import { Topology } from "#src/model/topology.js";
import { openSystem, quietly, textColumn, texts, topologyOf, VILLIN } from "../systems.js";

const elementsOf = (topology) =>
  texts(quietly(() => topology.text("elements")))
    .map((symbol) => symbol || "-")
    .join(" ");
const massesOf = (topology, ...atoms) => [...quietly(() => topology.massesOf(Int32Array.from(atoms)))];

describe("guessing elements and masses", () => {
  for (const [residues, expected] of Object.entries({
    "SER: N CA HG 1HB OG; ARG: CD NE HE; ALA: CA; UNK: CA; SEP: CA P": "N C H H O C N H C C C P",
    "CA: CA; NA+: NA; SOD: SOD; CLA: CLA; POT: POT; Cl-: Cl-; ZN2: ZN; CAL: CAL; HG: HG; K: K":
      "Ca Na Na Cl K Cl Zn Ca Hg K",
    "ION: NA CL CA; CO2: C O1 O2; AR: AR": "Na Cl Ca C O O Ar",
    "HEM: FE NA NB CAA; CLA: MG NA CHA; ATP: PA PB PG; MSE: SE CE; B12: CO N1": "Fe N N C Mg N C P P P Se C Co N",
    "LIG: CL1 Br2 C1 F1 I1 SI1 Ca Ho; SF4: FE1 S1": "Cl Br C F I Si C H Fe S",
    "SOL: OW HW1 MW; WAT: O EPW; TIP4: OH2 OM; LIG: LP1 C1; HOH: O": "O H - O - O - - C O",
    "ARG: DH11 DCA; DOD: O D1; LIG: XX Q1": "D - O D - -",
    "ALAD: CL HL1 CLP OL NL CRP CR; LIG: CL": "C H C O N C C Cl",
    "XYZ: C Ca Na HE": "C Ca Na He",
    "ALA: BB SC1; DPPC: NC3 PO4 C1A; W: W; ION: NA+": "- - - - - - -",
  }))
    it(`reads ${residues}`, () => assert.equal(elementsOf(topologyOf(residues.split("; "))), expected));

  it("lets masses correct names, with united atoms and repartitioned hydrogens", () => {
    const atoms = {
      CA: 40.08,
      CL: 12.011,
      CB: 14.027,
      CG: 2.94,
      HB: 4.032,
      HG: 2.016,
      N: 11.991,
      SI: 32.06,
      X: 16,
      Y: 0,
      HZ: 0,
      Z: 72,
    };
    const topology = topologyOf([`LIG: ${Object.keys(atoms).join(" ")}`], {
      masses: Float64Array.from(Object.values(atoms)),
    });
    assert.equal(elementsOf(topology), "Ca C C C H H N S O - H -");
  });

  it("trusts the file's elements, except for a protein's atom misread as a metal", () => {
    const elements = textColumn(["Ca", "Hg", "", "Na", "Hg"]);
    assert.equal(elementsOf(topologyOf(["SER: CA HG OG", "LIG: NA HG"], { elements })), "C H O Na Hg");
  });

  it("gives virtual sites no mass", () => {
    assert.deepEqual(massesOf(topologyOf(["SOL: OW HW1 MW"]), 0, 1, 2), [15.999, 1.008, 0]);
  });

  it("refuses a mass that it cannot guess, only when that atom's is needed", () => {
    const topology = topologyOf(["LIG: C1 XX"]);
    assert.deepEqual(massesOf(topology, 0), [12.011]);
    assert.throws(() => massesOf(topology, 0, 1), {
      name: "MissingDataError",
      message: /made.gro.*atom 1 \("XX" in LIG 1\)/,
    });
    assert.throws(() => massesOf(topologyOf(["DPPC: NC3 PO4"]), 0), /coarse-grained bead/);
  });

  it("finds the force field's elements and masses from villin's names", async () => {
    const { data } = (await openSystem(VILLIN)).topology;
    const bare = new Topology({ ...data, masses: undefined, elements: undefined }, "bare");
    assert.equal(elementsOf(bare), texts(data.elements).join(" "));
    massesOf(bare, ...data.masses.keys()).forEach((mass, atom) =>
      assert.ok(Math.abs(mass - data.masses[atom]) < 0.005),
    );
  });
});
