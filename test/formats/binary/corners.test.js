// Corners of the binary formats, made by editing fixtures.
import assert from "node:assert/strict";
import { InputFile } from "#src/formats/input-file.js";
import { indexFrames, openFile } from "#src/formats/open.js";
import { vectorArray, vectorKernel } from "#src/simd/vectors.js";
import { dimensionsOf } from "#src/support/cell.js";
import { assertClose, fixture, readFrames, scratchFolder } from "../fixtures.js";

function edited(file, edit) {
  const bytes = fixture(file).bytes();
  const result = edit(bytes);
  return Buffer.isBuffer(result) ? result : bytes;
}

function bigEndian(...integers) {
  return Buffer.from(Int32Array.from(integers).buffer).swap32();
}

describe("binary formats", () => {
  const scratch = scratchFolder();
  const read = (file, edit) => readFrames(scratch.write(file, edited(file, edit)));
  const refuses = (file, edit, message) => assert.rejects(read(file, edit), { name: "FormatError", message });
  const keeps = async (file, edit, nFrames, warning) => {
    const { frames, warnings } = await read(file, edit);
    assert.deepEqual(frames, (await readFrames(fixture(file).path)).frames.slice(0, nFrames));
    assert.equal(warnings.length, warning ? 1 : 0);
    if (warning) assert.match(warnings[0], warning);
  };

  for (const file of ["mdanalysis.trr", "openmm.dcd", "water.xtc"]) {
    it(`${file}: leaves out an end that a crash left as zeros`, () =>
      keeps(
        file,
        (bytes) => Buffer.concat([bytes.subarray(0, -40), Buffer.alloc(3000)]),
        fixture(file).frames.length - 1,
        /cut short/,
      ));

    it(`${file}: names the frame after bytes that were lost`, () =>
      refuses(file, (bytes) => Buffer.concat([bytes.subarray(0, 560), bytes.subarray(564)]), /frame [12], byte/));
  }

  describe("TRR", () => {
    it("refuses frames of different systems", () =>
      refuses(
        "mdanalysis.trr",
        (bytes) => Buffer.concat([bytes, fixture("single.trr").bytes()]),
        /frame 4: .* 17 atoms, .* 11/,
      ));

    it("refuses a frame that the file cannot hold", () =>
      refuses(
        "mdanalysis.trr",
        (bytes) => bytes.set(bigEndian(12e8, 0, 0, 1e8), 52),
        /do not hold one frame of 100000000 atoms/,
      ));

    it("refuses a position that is not a number", () =>
      refuses(
        "mdanalysis.trr",
        (bytes) => bytes.writeFloatBE(NaN, 516 + 120 + 128),
        /frame 1: some positions are not numbers/,
      ));
  });

  describe("DCD", () => {
    const FIRST_CELL = 280;
    const withCell = async (version, values) => {
      const { frames } = await read("openmm.dcd", (bytes) => {
        bytes.writeInt32LE(version, 84);
        values.forEach((value, i) => bytes.writeDoubleLE(value, FIRST_CELL + 8 * i));
      });
      return frames[0].cell;
    };

    it("counts frames by the file's size", () => keeps("openmm.dcd", (bytes) => bytes.writeInt32LE(1e9, 8), 4));

    it("tells degrees, cosines and shape matrices apart", async () => {
      for (const version of [24, 35])
        assertClose(
          dimensionsOf(await withCell(version, [130, 90, 131, 80, 70, 132])),
          [130, 131, 132, 70, 80, 90],
          1e-9,
          "degrees",
        );
      assertClose(dimensionsOf(await withCell(24, [30, 0.5, 31, 0, 0, 32])), [30, 31, 32, 90, 90, 60], 1e-9, "cosines");
      assert.deepEqual((await withCell(36, [30, 0.5, 31, 0, 0, 32]))[0], [30, 0.5, 0]);
      assert.deepEqual((await withCell(22, [30, -6, 31, -7, -8, 32]))[2], [-7, -8, 32]);
      assert.equal(await withCell(24, [1, 90, 1, 90, 90, 1]), null);
    });

    it("refuses an impossible cell", () =>
      assert.rejects(withCell(24, [30, 10, 31, 20, 170, 32]), /frame 0: the cell/));

    it("takes titles that outrun their markers", () =>
      keeps("mdanalysis.dcd", (bytes) => [92, 340].forEach((at) => bytes.writeInt32LE(164, at)), 4));

    it("gives no time where its unit is unknown", async () => {
      const { frames } = await read("openmm.dcd", (bytes) => bytes.write("Written by LAMMPS", 100));
      assert.deepEqual([frames[1].time, frames[1].step], [null, 750]);
    });

    it("refuses velocities, and more atoms than the file holds", async () => {
      await refuses("openmm.dcd", (bytes) => bytes.write("VELD", 4), /holds velocities/);
      await refuses("openmm.dcd", (bytes) => bytes.writeInt32LE(2e9, 268), /one frame of 2000000000 atoms/);
    });
  });

  describe("NetCDF", () => {
    const RECORD_BYTES = 132;
    const FILL = bigEndian(0x7cf00000);

    it("counts the frames of a streamed file", () => keeps("cpptraj.nc", (bytes) => bytes.writeInt32BE(-1, 4), 4));

    it("reads past a count that lags, and stops before one that runs ahead", async () => {
      await keeps("cpptraj.nc", (bytes) => bytes.writeInt32BE(0, 4), 4, /counts 0 frames, but the file holds 4/);
      await keeps("cpptraj.nc", (bytes) => bytes.writeInt32BE(2e9, 4), 4, /cut short/);
    });

    it("leaves out last frames that were never written", async () => {
      await keeps("bare-cdf1.nc", (bytes) => bytes.fill(FILL, bytes.length - RECORD_BYTES - 24), 2, /cut short/);
      await keeps("bare-cdf1.nc", (bytes) => Buffer.concat([bytes, Buffer.alloc(2 * RECORD_BYTES)]), 4, /cut short/);
    });

    it("refuses fill values in the middle", () =>
      refuses(
        "bare-cdf1.nc",
        (bytes) => bytes.set(FILL, bytes.length - 2 * RECORD_BYTES),
        /frame 2: .* never written/,
      ));

    it("refuses a fill value that the file defines", () =>
      refuses("own-fill-value.nc", (bytes) => bytes.writeFloatBE(-9999, bytes.length - RECORD_BYTES - 20), /frame 2/));

    it("refuses an unknown unit, and a file of another convention", async () => {
      await refuses(
        "other-units-cdf5.nc",
        (bytes) => bytes.write("furlongs ", bytes.indexOf("nanometer")),
        /unknown unit "furlongs"/,
      );
      await refuses(
        "bare-cdf1.nc",
        (bytes) => bytes.write("temperature", bytes.indexOf("coordinates")),
        /no Amber trajectory/,
      );
    });
  });

  describe("TPR", () => {
    it("names an unknown version, with a way out", async () => {
      for (const version of [40, 200])
        await refuses(
          "single.tpr",
          (bytes) => bytes.writeInt32BE(version, 12 + 4 * Math.ceil(bytes.readInt32BE(4) / 4)),
          new RegExp(`tpx version ${version} .* reads 58 to .*gmx editconf`),
        );
    });

    it("refuses a cut file", () => refuses("single.tpr", (bytes) => bytes.subarray(0, 3000), /cut short/));
  });

  // A DCD frame of the first size takes one read, and one of the second several.
  for (const N_ATOMS of [40_001, 140_001])
    describe(`a system of ${N_ATOMS} atoms`, () => {
      const positions = Float32Array.from({ length: 3 * N_ATOMS }, (_, i) => 10 * i);
      const swapped = (array) =>
        Buffer.from(array.slice().buffer)[array.BYTES_PER_ELEMENT === 4 ? "swap32" : "swap64"]();
      const trr = (Numbers) => {
        const width = Numbers.BYTES_PER_ELEMENT;
        const sizes = bigEndian(0, 0, 0, 0, 0, 0, 0, 3 * N_ATOMS * width, 0, 0, N_ATOMS, 0, 0);
        const numbers = swapped(Numbers.from(positions, (value) => value / 10));
        return Buffer.concat([fixture("single.trr").bytes().subarray(0, 24), sizes, Buffer.alloc(2 * width), numbers]);
      };
      const dcd = () => {
        const header = edited("xplor.dcd", (bytes) => bytes.writeInt32LE(N_ATOMS, 188)).subarray(0, 196);
        const marker = bigEndian(4 * N_ATOMS).swap32();
        const axis = (offset) => Buffer.from(positions.filter((_, i) => i % 3 === offset).buffer);
        return Buffer.concat([header, ...[0, 1, 2].flatMap((offset) => [marker, axis(offset), marker])]);
      };
      const netcdf = () => {
        const header = edited("bare-cdf1.nc", (bytes) => {
          bytes.writeInt32BE(1, 4);
          bytes.writeInt32BE(N_ATOMS, bytes.indexOf("atom") + 4);
        });
        return Buffer.concat([header.subarray(0, -4 * 132), swapped(positions)]);
      };
      const makers = { "single.trr": () => trr(Float32Array), "double.trr": () => trr(Float64Array), dcd, netcdf };

      // Made now, before other tests use up the few that a thread may have.
      const homed = vectorArray(3 * N_ATOMS);

      for (const [name, make] of Object.entries(makers))
        it(`${name}: is read straight into an array in the kernel's memory`, async () => {
          assert.ok(vectorKernel(homed).isHome);
          assert.equal(homed.byteOffset, 0);
          const opened = await openFile(scratch.write(`homed-${name}`, make()));
          const reader = opened.format.frames.reader(opened.file, indexFrames(opened, {}).index);
          reader.read(0, "positions", [0, N_ATOMS], homed.fill(-1));
          assert.deepEqual(homed, positions);
          reader.read(0, "positions", [7, 34_000], homed.fill(-1));
          assert.deepEqual(homed, positions.slice().fill(-1, 0, 21).fill(-1, 102_000));
        });

      for (const [name, make] of Object.entries(makers))
        it(`${name}: is read in chunks, and a selection reads only its own bytes`, async () => {
          const path = scratch.write(`large-${name}`, make());
          assert.deepEqual((await readFrames(path)).frames[0].positions, positions);
          const opened = await openFile(path);
          const { index } = indexFrames(opened, {});
          let bytesRead = 0;
          opened.file.readInto = (target, position, at, length = target.length) => {
            bytesRead += length;
            InputFile.prototype.readInto.call(opened.file, target, position, at, length);
          };
          const out = new Float32Array(3 * N_ATOMS);
          opened.format.frames.reader(opened.file, index).read(0, "positions", [5, 15, 30_000, 30_010], out);
          assert.deepEqual(out.subarray(90_000, 90_030), positions.subarray(90_000, 90_030));
          assert.ok(bytesRead <= 20 * 24 + 200, `${bytesRead} bytes`);
        });
    });
});
