import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PATIENCE_MS, ROOT, useFolder } from "./installing.js";

const SCRIPT = `
import { AnalysisFromFunction, RMSD, Universe, type AtomGroup } from "pmda";
const u = await Universe.open("data/villin.pdb.gz", "data/villin.xtc");
const ca: AtomGroup = u.selectAtoms("name CA");
const rmsd = await new RMSD(ca, ca).run({ nJobs: 2, backend: "processes" });
const sizes = await new AnalysisFromFunction((group) => group.radiusOfGyration(), ca).run({ nJobs: 2 });
console.log(rmsd.table.numRows(), sizes.results.length, u.trajectory.length);

export function mistakes(): void {
  // @ts-expect-error a table is not \`any\`
  rmsd.table.numrows();
  // @ts-expect-error nor is a result
  sizes.results[0].length;
  // @ts-expect-error nor are positions
  ca.positions.push(0);
}`;

describe("an install from the tarball", function () {
  this.timeout(PATIENCE_MS);
  const { folder, run, installLocally, installGlobally, runQuickStart } = useFolder();
  let tarball, files;

  before(async () => {
    // dist/ is built, and other tests are reading it.
    const printed = await run(
      ROOT,
      "npm",
      "pack",
      "--json",
      "--ignore-scripts",
      "--pack-destination",
      folder("packed"),
    );
    const [packed] = Object.values(JSON.parse(printed));
    tarball = join(folder("packed"), packed.filename);
    files = packed.files.map(({ path }) => path);
  });

  it("has the files that are not JavaScript, and nothing stray", () => {
    for (const path of ["simd/xtc.wasm", "simd/pairs.wasm", "parallel/backends/dask/python/main.py"])
      assert.ok(files.includes(`dist/src/${path}`), path);
    assert.ok(files.includes("notebooks/benchmark-data.ts"));
    const stray = files.filter((path) => /(^|\/)(\.|__pycache__|test\/|bench\/)/.test(path));
    assert.deepEqual(stray, []);
  });

  it("into a project runs the quick start, and a script with strict types", async () => {
    await runQuickStart(await installLocally(tarball), "project");
    const project = folder("project");
    writeFileSync(join(project, "script.ts"), SCRIPT);
    const tsc = [
      join(ROOT, "node_modules/typescript/bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
    ];
    // Arquero's own declarations have errors; test/docs/api.test.js checks pmda's.
    await run(project, process.execPath, ...tsc, "--skipLibCheck", "script.ts");
    assert.equal(await run(project, process.execPath, "script.js"), "120 120 120\n");
  });

  it("for all folders, with no install scripts, runs the quick start", async () => {
    await runQuickStart(await installGlobally(tarball, "--ignore-scripts"), "empty");
  });
});
