import assert from "node:assert/strict";
import { assertClose, fixtureText, read, refuses } from "./reading.js";

describe("GRO", () => {
  const atom = (resid = 1, numbers = "   0.100   0.200   0.300") =>
    `${String(resid).padStart(5)}SOL     OW    1${numbers}`;
  const BOX = "   1.00000   2.00000   3.00000";

  it("unwraps residue numbers only where they wrap", async () => {
    const resids = [5, 0, 99_999, 1, 2];
    const { topology } = await read("GRO", ["title", 5, ...resids.map((resid) => atom(resid)), BOX]);
    assert.deepEqual(topology.resids, [5, 0, 99_999, 100_001, 100_002]);
  });

  it("takes blank and numeric titles, and numbers that touch", async () => {
    const frame = ["1", atom(1, "-100.100-200.2001000.300"), "40000.0000040000.0000040000.00000"];
    const { frames } = await read("GRO", ["", ...frame, "7", ...frame, "", ...frame]);
    assert.equal(frames.length, 3);
    assertClose(
      [...frames[2].positions, frames[2].dimensions[1], frames[2].time ?? 0],
      [-1001, -2002, 10_003, 4e5, 0],
      1e-3,
    );
  });

  it("has velocities only where every atom has, and no cell for a box of zeros", async () => {
    const moving = atom(1, "   0.100   0.200   0.300  1.0000  2.0000  3.0000");
    const { frames } = await read("GRO", ["a", 2, moving, moving, BOX, "b", 2, moving, atom(), "0 0 0"]);
    assert.deepEqual([frames[0].velocities, frames[1].velocities], [[10, 20, 30, 10, 20, 30], undefined]);
    assert.equal(frames[1].cell, null);
  });

  it("refuses a wrong count", async () => {
    await refuses("GRO", ["title", 1, atom(), atom(), BOX], /frame 0, line 4: expected the box/);
    await refuses("GRO", ["title", 2_000_000_000, atom(), BOX], /claims 2000000000 atoms/);
  });
});

describe("PSF", () => {
  const psf = (atoms, bonds = ["0 !NBOND"]) => [
    "PSF",
    "1 !NTITLE",
    "* 3 !NATOM",
    `${atoms.length} !NATOM`,
    ...atoms,
    ...bonds,
  ];

  it("reads the standard, extended and NAMD layouts, and blank names", async () => {
    const { topology } = await read(
      "PSF",
      psf([
        "       1 PROT 27   ALA  CA     22  0.700000E-01   12.0110           0",
        "         2 PROA     27A      ALA      CA       CG2R61   -0.1       12.0110           0   0.0  -0.3E-02",
        "3 W1 12345 TIP3 OH2 OT -0.834 15.9994 0",
        "       4      66   GLY  N    N     -0.415700       14.0100           0",
        "       5      7         1    2      0.500000        1.0000           0",
        "       6 SEG  8         1    2      0.500000        1.0000           0",
      ]),
    );
    assert.deepEqual(topology.segids, ["PROT", "PROA", "W1", "", "", "SEG"]);
    assert.deepEqual([topology.resids, topology.icodes[1]], [[27, 27, 12_345, 66, 7, 8], "A"]);
    assert.deepEqual(topology.resnames, ["ALA", "ALA", "TIP3", "GLY", "", ""]);
    assert.deepEqual(topology.types, ["22", "CG2R61", "OT", "N", "2", "2"]);
    assert.deepEqual(topology.charges, [0.07, -0.1, -0.834, -0.4157, 0.5, 0.5]);
    assert.deepEqual(topology.masses, [12.011, 12.011, 15.9994, 14.01, 1, 1]);
  });

  it("refuses bonds that are cut short or name no atom", async () => {
    const atoms = ["1 A 1 X C C 0.0 12.0 0", "2 A 1 X C C 0.0 12.0 0"];
    await refuses("PSF", psf(atoms, ["1 !NBOND", "1 3"]), /line 8: a bond names atom 3/);
    await refuses("PSF", psf(atoms, ["2 !NBOND", "       1       2"]), /ends before the last bond/);
    assert.match((await read("PSF", psf(atoms, []))).warnings.join(), /gives no bonds/);
  });
});

describe("CHARMM CRD", () => {
  const text = fixtureText("mdanalysis.crd");

  it("reads to the end for a count of zero, and refuses a wrong one", async () => {
    const counted = (count) => text.replace(/^ *28$/m, count);
    assert.deepEqual(await read("CRD", counted("0")), await read("CRD", text));
    await refuses("CRD", counted("27"), /more atoms than the 27 counted/);
    await refuses("CRD", counted("29"), /ends after 28 of 29 atoms/);
  });
});

describe("XYZ", () => {
  it("follows Properties, and keeps the lattice's orientation along periodic axes", async () => {
    const comment = 'pbc="T T F" Properties=pos:R:3:masses:R:1:species:S:1 Lattice="0 4 0 5 0 0 0 0 6"';
    const { topology, frames } = await read("XYZ", [1, comment, "1 2 3 2.014 H"]);
    assert.deepEqual([topology.elements, topology.masses, frames[0].positions], [["H"], [2.014], [1, 2, 3]]);
    assert.deepEqual(frames[0].cell.flat(), [0, 4, 0, 5, 0, 0, 0, 0, 0]);
  });

  it("does not take atom names for elements", async () => {
    const { topology } = await read("XYZ", [2, "", "CA 0 0 0", "N 1 1 1"]);
    assert.deepEqual([topology.names, topology.elements], [["CA", "N"], undefined]);
  });

  it("reads CP2K's clock in ps", async () => {
    const { frames } = await read("XYZ", [1, " i =       20, time =       10.000, E =  -1.1", "H 0 0 0"]);
    assert.deepEqual([frames[0].step, frames[0].time], [20, 0.01]);
  });

  it("refuses a lost line and a decimal comma", async () => {
    const frame = [2, "water", "O 0 0 0", "H 1 1 1"];
    await refuses("XYZ", [...frame, ...frame.slice(0, 3), ...frame], /frame 1, line 8: expected atom 2 of 2/);
    await refuses("XYZ", frame.with(2, "O 0,5 0 0"), /frame 0, line 3: x .* is "0,5"/);
  });
});

describe("MOL2", () => {
  const molecule = (types, ...rest) => [
    ...["# comment", "@<TRIPOS>MOLECULE", "12", "3 1", "SMALL", "NO_CHARGES", "@<TRIPOS>ATOM"],
    ...types.map((type, i) => `${10 * i + 10} X 0.0 0.0 ${i}.0 ${type} ${[4, 5, 4][i]} LIG 0.0`),
    ...["@<TRIPOS>BOND", "1 30 10 ar", ...rest],
  ];

  it("finds bonds by atom number, residues by their number, and the cell", async () => {
    const { topology, frames } = await read(
      "MOL2",
      molecule(["C.ar", "Cl", "Du"], "@<TRIPOS>CRYSIN", "4 5 6 90 90 90 1 1"),
    );
    assert.deepEqual(
      [topology.bonds, topology.resindices, topology.elements],
      [
        [0, 2],
        [0, 1, 0],
        ["C", "Cl", ""],
      ],
    );
    assert.deepEqual([topology.charges, frames[0].dimensions], [undefined, [4, 5, 6, 90, 90, 90]]);
  });

  it("does not take a force field's types for elements", async () => {
    assert.equal((await read("MOL2", molecule(["ca", "NA", "Ho"]))).topology.elements, undefined);
  });

  it("refuses a molecule that lacks atoms", () =>
    refuses("MOL2", molecule(["C.3", "C.3", "C.3"]).toSpliced(8, 1), /counts 3 atoms, but lists 2/));
});

describe("mmCIF", () => {
  const tags = ["label_atom_id", "label_seq_id", "auth_seq_id", "Cartn_x", "Cartn_y", "Cartn_z", "pdbx_PDB_model_num"];
  const cif = (...rows) => [
    ...["data_x", "_struct.title", ";loop_", "_atom_site.id", ";", "loop_"],
    ...tags.map((tag) => `_atom_site.${tag}`),
    ...rows,
  ];

  it("reads quotes, wrapped rows, the author's numbers and a cell after the atoms", async () => {
    const cell = ["a 10.5(2)", "b 11", "c\n12"].map((entry) => `_cell.length_${entry}`);
    const { topology, frames } = await read("MMCIF", cif(`"O5'" 1 27 1 2 3 1`, "H5'' . -4", "4 5 6 1 # note", ...cell));
    assert.deepEqual(
      [topology.names, topology.resids],
      [
        ["O5'", "H5''"],
        [27, -4],
      ],
    );
    assert.deepEqual(
      [frames[0].positions, frames[0].dimensions],
      [
        [1, 2, 3, 4, 5, 6],
        [10.5, 11, 12, 90, 90, 90],
      ],
    );
  });

  it("refuses models of different sizes, a lost value and an unknown position", async () => {
    const rows = (...models) => models.map((model) => `N 1 1 0 0 0 ${model}`);
    await refuses("MMCIF", cif(...rows(1, 1, 2, 3, 3)), /frame 1, .*has 1 atoms, but the first has 2/);
    await refuses("MMCIF", cif(...rows(1, 2, 2)), /model 2 has more atoms/);
    await refuses("MMCIF", cif("N 1 1 0 0 1", ...rows(1, 1)), /line 1[45]/);
    await refuses("MMCIF", cif("N 1 1 0 ? 0 1"), /y .* is "\?"/);
  });
});
