import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { Dihedral, Ramachandran, Universe } from "pmda";
import { serial, wrappedCopy } from "../support/molecules.js";
import { assertNear, sample, scratchFolder } from "../support/systems.js";

const rowsOf = async (group) => (await new Ramachandran(group).run({ ...serial, stop: 1 })).table.objects();
const lacking = (rows, angle) => rows.filter((row) => Number.isNaN(row[angle])).map(({ resid }) => resid);

describe("Ramachandran", () => {
  const path = scratchFolder();
  const records = gunzipSync(readFileSync(sample("villin.pdb.gz")))
    .toString()
    .split("\n");
  const residOf = (line) => Number(line.slice(22, 26));
  const put = (line, at, text) => line.slice(0, at) + text + line.slice(at + text.length);
  const first = residOf(records.find((line) => line.startsWith("ATOM")));

  /** Villin's first ten residues, numbered from 1, with each record changed into any number of others. */
  function edited(change) {
    const atoms = records.filter(
      (line) => line.startsWith("ATOM") && !/SOL|HOH/.test(line) && residOf(line) < first + 10,
    );
    const lines = atoms.map((line) => put(line, 22, String(residOf(line) - first + 1).padStart(4))).flatMap(change);
    const file = path(`${(edited.count = (edited.count ?? 0) + 1)}.pdb`);
    writeFileSync(file, `${lines.join("\n")}\nEND\n`);
    return Universe.open(file);
  }

  it("reaches into caps, and gives the dihedrals of the atoms", async () => {
    const u = await Universe.open(sample("ala2.parm7"), sample("rem.nc.000"));
    const { table } = await new Ramachandran(u.atoms).run(serial);
    assert.deepEqual(table.columnNames(), ["frame", "time", "resindex", "resid", "resname", "phi", "psi"]);
    const atoms = [":1@C", ":2@N", ":2@CA", ":2@C", ":3@N"].map((mask) => u.selectMask(mask));
    assertNear(table.array("phi"), (await new Dihedral(...atoms.slice(0, 4)).run(serial)).results);
    assertNear(table.array("psi"), (await new Dihedral(...atoms.slice(1)).run(serial)).results);
  });

  it("is the same when the protein is split, with bonds or without", async () => {
    const protein = (await Universe.open(sample("villin.tpr"), sample("villin.xtc")))
      .inMemory({ stop: 1 })
      .selectAtoms("protein");
    const angles = async (group) => (await rowsOf(group)).slice(1, -1).flatMap(({ phi, psi }) => [phi, psi]);
    const expected = await angles(protein);
    assert.equal(expected.length, 66);
    for (const bonds of [true, false]) assertNear(await angles(wrappedCopy(protein, { bonds }).atoms), expected, 1e-3);
  });

  it("sees ends and breaks, whatever the numbering", async () => {
    const renumbered = (line) => (residOf(line) > 5 ? put(line, 22, String(residOf(line) - 1).padStart(4)) : line);
    const rows = await rowsOf((await edited((line) => (residOf(line) === 5 ? [] : renumbered(line)))).atoms);
    assert.deepEqual(
      [lacking(rows, "phi"), lacking(rows, "psi")],
      [
        [1, 5],
        [4, 9],
      ],
    );
  });

  it("goes through insertion codes", async () => {
    const plain = await rowsOf((await edited((line) => line)).atoms);
    const inserted = await rowsOf(
      (await edited((line) => (residOf(line) === 5 ? put(line, 22, "   4A") : line))).atoms,
    );
    assert.deepEqual(
      inserted,
      plain.map((row) => ({ ...row, resid: row.resid === 5 ? 4 : row.resid })),
    );
  });

  it("takes the first alternate location, or the group's", async () => {
    const moved = (line) => put(line, 30, (Number(line.slice(30, 38)) + 0.2).toFixed(3).padStart(8));
    const only = async (change) => rowsOf((await edited((line) => (residOf(line) === 5 ? change(line) : line))).atoms);
    const both = await edited((line) => (residOf(line) === 5 ? [put(line, 16, "A"), put(moved(line), 16, "B")] : line));
    assert.deepEqual(await rowsOf(both.atoms), await only((line) => line));
    assert.deepEqual(await rowsOf(both.selectAtoms("name CA and not altloc A")), await only(moved));
  });

  it("closes a ring", async () => {
    const atoms = [...Array(12).keys()];
    const u = Universe.fromArrays({
      positions: [
        atoms.flatMap((i) => [2.6 * Math.cos((i * Math.PI) / 6), 2.6 * Math.sin((i * Math.PI) / 6), (i % 2) / 2]),
      ],
      names: atoms.map((i) => ["N", "CA", "C"][i % 3]),
      resids: atoms.map((i) => Math.floor(i / 3)),
    });
    const rows = await rowsOf(u.atoms);
    assertNear([rows[0].phi, rows[3].psi], [rows[2].phi, rows[1].psi], 1e-5);
  });

  it("refuses a group without a backbone", async () => {
    const u = await Universe.open(sample("ala2.parm7"), sample("rem.nc.000"));
    assert.throws(() => new Ramachandran(u.selectAtoms("water")), /no residue/);
  });
});
