// The corners of XTC that no fixture can hold. The contract suite covers the rest.
import assert from "node:assert/strict";
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { FormatError, Universe } from "pmda";
import { sample, scratchFolder } from "../support/systems.js";

const villin = readFileSync(sample("villin.xtc"));
const padded = (bytes) => 4 * Math.ceil(bytes / 4);
const first = villin.subarray(0, 92 + padded(villin.readUInt32BE(88)));

describe("XTC", () => {
  const path = scratchFolder();
  let expected;
  before(async () => (expected = (await Universe.open(sample("villin.xtc"))).atoms.positions));

  it("reads magic 2023, whose byte count has 64 bits, beside magic 1995", async () => {
    const large = Buffer.concat([first.subarray(0, 88), Buffer.alloc(4), first.subarray(88)]);
    large.writeInt32BE(2023);
    writeFileSync(path("large.xtc"), Buffer.concat([large, first, large]));
    const u = await Universe.open(path("large.xtc"));
    assert.deepEqual(
      Array.from(u.trajectory, () => u.atoms.positions),
      [expected, expected, expected],
    );
  });

  it("reads a frame that starts past 4 GB", async function () {
    // Headers of a million atoms with holes for data; a file system without holes would write all of it.
    if (process.platform === "win32") this.skip();
    const [nAtoms, hole] = [1_000_000, 12_000_000];
    const head = Buffer.from(first.subarray(0, 92));
    for (const at of [4, 52]) head.writeInt32BE(nAtoms, at);
    head.writeInt32BE(hole, 88);
    const file = openSync(path("long.xtc"), "w");
    for (let frame = 0; frame < 360; frame++) writeSync(file, head, 0, 92, frame * (92 + hole));
    head.writeFloatBE(123, 12);
    writeSync(file, Buffer.concat([head, first.subarray(92)]), 0, first.length, 360 * (92 + hole));
    writeSync(file, Buffer.alloc(1), 0, 1, 361 * (92 + hole) - 1);
    closeSync(file);
    const u = await Universe.open(path("long.xtc"));
    assert.deepEqual([u.trajectory.length, u.trajectory.seek(360).time], [361, 123]);
    assert.deepEqual(u.atoms.slice(0, 5000).positions, expected.subarray(0, 15000));
  });

  it("stops decoding after the last atom in use, and names a frame whose later bytes are damaged", async () => {
    writeFileSync(path("damaged.xtc"), Buffer.concat([first, Buffer.from(first).fill(255, first.length - 2000)]));
    const u = await Universe.open(path("damaged.xtc"));
    u.trajectory.seek(1);
    assert.deepEqual(u.atoms.slice(0, 600).positions, expected.subarray(0, 1800));
    assert.throws(() => u.atoms.positions, { constructor: FormatError, message: /damaged.xtc, frame 1.*damaged/ });
  });
});
