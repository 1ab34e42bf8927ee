import assert from "node:assert/strict";
import { assertClose, fixtureText, read, refuses } from "./reading.js";

const f8 = (...values) => values.map((value) => value.toFixed(3).padStart(8)).join("");
const f12 = (...values) => values.map((value) => value.toFixed(7).padStart(12)).join("");
const BRICK = [90, 90, 90];

describe("mdcrd", () => {
  const three = f8(-100.5, -200.5, 1000.5, 4, 5, 6, 7, 8, 9);

  it("splits numbers that touch, with or without a title", async () => {
    for (const title of [["title"], [""], []]) {
      const { frames } = await read("MDCRD", [...title, three, three], { nAtoms: 3 });
      assert.deepEqual(
        frames.map(({ positions }) => positions.slice(0, 3)),
        Array(2).fill([-100.5, -200.5, 1000.5]),
      );
    }
  });

  it("reads replica headers into the state", async () => {
    const headers = {
      "REMD         2        1      500  310.500": { temperature: 310.5 },
      "HREMD         2        1      500  300.000": { temperature: 300 },
      "RXSGLD         2        1      500        4": { indices: [4] },
    };
    for (const [header, state] of Object.entries(headers)) {
      const frame = [header, three, f8(20, 21, 22)];
      const { frames } = await read("MDCRD", ["title", ...frame, ...frame], { nAtoms: 3, cellAngles: BRICK });
      assert.deepEqual([frames.length, frames[1].state, frames[1].step, frames[1].dimensions[2]], [2, state, 500, 22]);
    }
  });

  it("says so when nothing gives the box's angles", async () => {
    const lines = ["title", three, f8(20, 21, 22), three, f8(20, 21, 22)];
    const assumed = await read("MDCRD", lines, { nAtoms: 3 });
    assert.deepEqual([assumed.frames[1].dimensions, assumed.warnings.length], [[20, 21, 22, ...BRICK], 1]);
    const skewed = await read("MDCRD", lines, { nAtoms: 3, cellAngles: [NaN, 60, NaN] });
    assert.equal(skewed.frames[0].cell, null);
    assert.match(skewed.warnings.join(), /the cell is left out/);
  });

  it("tells the box of one or two atoms from a frame", async () => {
    const count = async (lines, hints) => {
      const { frames, warnings } = await read("MDCRD", ["title", ...lines], hints);
      return [frames.length, warnings.length];
    };
    const [one, two] = [f8(1, 2, 3), f8(1, 2, 3, 4, 5, 6)];
    assert.deepEqual(await count([one, one, one, one], { nAtoms: 1, cellAngles: BRICK }), [2, 0]);
    assert.deepEqual(await count([one, one, one, one], { nAtoms: 1 }), [4, 1]);
    assert.deepEqual(await count([one, one, one, f8(-1, 2, 3)], { nAtoms: 1, cellAngles: BRICK }), [4, 0]);
    assert.deepEqual(await count([two, two], { nAtoms: 2, cellAngles: BRICK }), [2, 0]);
    assert.deepEqual(await count([two, f8(9, 9, 9)], { nAtoms: 2, cellAngles: BRICK }), [1, 0]);
    assert.deepEqual(await count([two, f8(9, 9, 9, 60, 60, 90)], { nAtoms: 2, cellAngles: BRICK }), [1, 0]);
  });

  it("names overflow, the wrong topology and a missing one", async () => {
    const overflowed = three.replace("1000.500", "********");
    await refuses("MDCRD", ["title", three, overflowed], /frame 1, line 3: .*too wide/, { nAtoms: 3 });
    await refuses("MDCRD", fixtureText("sander.mdcrd"), /frame 0, line 10: .*does not hold 27 atoms/, { nAtoms: 27 });
    await refuses("MDCRD", ["title", three], /open it with its topology/);
  });
});

describe("rst7", () => {
  const two = f12(1, 2, 3, 4, 5, 6);

  it("reads the time and temperature", async () => {
    const [frame] = (await read("RST7", ["", "    2  0.1500000E+02  0.3100000E+03", two])).frames;
    assert.deepEqual(
      [frame.time, frame.state, frame.cell, frame.velocities],
      [15, { temperature: 310 }, null, undefined],
    );
  });

  it("tells the velocities of two atoms from a box", async () => {
    const last = async (line) => (await read("RST7", ["title", "    2", two, line])).frames[0];
    assert.deepEqual((await last(f12(9, 9, 9, ...BRICK))).dimensions, [9, 9, 9, ...BRICK]);
    assertClose((await last(f12(1, 1, 1, 1, 1, 1))).velocities, Array(6).fill(20.455));
  });

  it("refuses velocities that are cut short, and a count beyond the file", async () => {
    const lines = fixtureText("sander.rst7").split("\n");
    await refuses("RST7", lines.slice(0, 17), /expected the box/);
    await refuses("RST7", lines.slice(0, 20), /the file ends before/);
    await refuses("RST7", ["title", "2000000000", two], /claims 2000000000 atoms/);
  });
});

describe("prmtop", () => {
  const text = fixtureText("leap.parm7");
  const topologyOf = async (content) => (await read("PRMTOP", content)).topology;

  it("gives the box's angles only as far as beta fixes them", async () => {
    const octahedron = fixtureText("cpptraj-octahedron.parm7");
    assert.equal((await topologyOf(text)).cellAngles, undefined);
    assertClose((await topologyOf(octahedron)).cellAngles, Array(3).fill(109.4712));
    const old = fixtureText("leap-old.top");
    assert.deepEqual((await topologyOf(old)).cellAngles, BRICK);
    const skewed = old.replace(/9\.00000000E\+01(?=.*\s*$)/, "6.00000000E+01");
    assert.deepEqual((await topologyOf(skewed)).cellAngles, [NaN, 60, NaN]);
  });

  it("scales CHAMBER's charges by CHARMM's constant", async () => {
    const [amber, chamber] = [await topologyOf(text), await topologyOf(text.replace("FLAG TITLE", "FLAG CTITLE"))];
    assertClose(
      chamber.charges,
      amber.charges.map((charge) => (charge * 18.2223) / Math.sqrt(332.0716)),
      1e-12,
    );
  });

  it("spreads chains over their residues' atoms", async () => {
    const { segids } = await topologyOf(`${text}%FLAG RESIDUE_CHAINID\n%COMMENT x\n%FORMAT(20a4)\nA   A   A   W\n`);
    assert.equal(segids.join(), [...Array(22).fill("A"), "W", "W", "W", "", "", ""].join());
  });

  it("names what is damaged", async () => {
    await refuses("PRMTOP", text.slice(0, text.indexOf("%FLAG BONDS_INC")), /BONDS_INC_HYDROGEN section is missing/);
    await refuses("PRMTOP", text.replace("      28", "      29"), /ATOM_NAME stops short/);
    await refuses("PRMTOP", text.replace("      28", "99999999"), /claims 99999999 atoms/);
    await refuses("PRMTOP", text.replace("1.00800000E+00", "1.008OOOOOE+00"), /line \d+: a value of MASS/);
    await refuses("PRMTOP", ['#include "amber99.ff/forcefield.itp"', "[ system ]"], /GROMACS .top/);
  });
});
