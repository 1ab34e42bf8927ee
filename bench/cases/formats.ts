// The uncompressed formats, written from the workload by CPPTRAJ.
import { spawnSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { InputFile } from "../../src/formats/input-file.js";
import { Universe } from "../../src/index.js";
import type { BenchCase } from "../harness/bench.js";
import { readingComparison } from "../harness/reading.js";

const FORMATS = { DCD: "dcd", NetCDF: "nc", TRR: "trr" };
const MOST_BYTES = 1.2e9;

/** The bytes that reading ten atoms takes from a frame. */
async function bytesForFewAtoms(topology: string, trajectory: string): Promise<number> {
  const u = await Universe.open(topology, trajectory);
  const { readInto } = InputFile.prototype;
  let bytes = 0;
  InputFile.prototype.readInto = function (target, position, at, length = target.length) {
    bytes += length;
    readInto.call(this, target, position, at, length);
  };
  u.trajectory.seek(-1);
  u.atoms.slice(-10).readPositions();
  InputFile.prototype.readInto = readInto;
  return bytes;
}

export const run: BenchCase = async (bench) => {
  const { topology, trajectory, universe } = bench.workload;
  const frames = Math.min(bench.workload.frames, Math.ceil(MOST_BYTES / 12 / universe.atoms.length));
  for (const [format, extension] of Object.entries(FORMATS)) {
    const path = bench.path(`converted.${extension}`);
    const { status } = spawnSync("cpptraj", {
      input: `parm ${topology} nobondsearch\ntrajin ${trajectory} 1 ${frames}\ntrajout ${path}\nrun\n`,
      cwd: bench.path(""),
    });
    if (status !== 0) return console.log("\nThe formats case needs cpptraj, to write its files.");
    spawnSync("sync", [path]);
    const warm = (): void => void spawnSync("cat", [path], { stdio: "ignore" });
    bench.compare({ ...readingComparison(bench, format, path, frames), before: warm });
    console.log(
      `\nTen atoms take ${await bytesForFewAtoms(topology, path)} of a frame's ${Math.round(statSync(path).size / frames)} bytes.`,
    );
    rmSync(path);
  }
};
