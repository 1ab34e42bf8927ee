import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { startKernel } from "../support/kernel.js";

describe("analyses in the kernel", () => {
  let kernel;
  before(async () => {
    kernel = await startKernel({ cwd: fileURLToPath(new URL("../../notebooks/data", import.meta.url)) });
    const { status } = await kernel.run(`
      import { AnalysisFromFunction, InterRDF, RMSD, Universe } from "pmda";
      const u = await Universe.open("villin.pdb.gz", "villin.xtc"), ca = u.selectAtoms("name CA");`);
    assert.equal(status, "ok");
  });
  after(() => kernel.close());

  it("shows one progress output, then the plot and the table's head", async () => {
    const { outputs } = await kernel.run("const rmsd = await new RMSD(ca, ca).run({ nJobs: 2 }); rmsd");
    const [progress, plot, table, ...others] = outputs.map(({ data }) => data);
    assert.match(progress["text/plain"], /120\/120 frames.*done in/);
    assert.equal(progress["text/html"].match(/width:100\.0%/g).length, 2);
    assert.match(plot["image/svg+xml"], /mark-line/);
    assert.match(table["text/html"], /<th>rmsd<.*120 rows/s);
    assert.deepEqual(others, []);
  });

  it("knows the types of results in later cells", async () => {
    await kernel.run(
      "const { table } = await new RMSD(ca, ca).run(), frame = u.trajectory.seek(0), xyz = ca.positions",
    );
    for (const name of ["table", "frame", "xyz"])
      assert.match((await kernel.run(`${name}.nothing`)).error.evalue, /'nothing' does not exist/);
  });

  it("sends workers the latest values of a notebook's variables, and shows what they print", async () => {
    await kernel.run(
      "let scale = 1; const scaled = (n: number) => ({ scale, n }); function size(g: typeof ca) { return scaled(g.length) }",
    );
    const { result, stdout, error } = await kernel.run(`scale = 3;
      const counted = new AnalysisFromFunction((g) => { console.log("seen"); return size(g) }, ca);
      (await counted.run({ stop: 2, nJobs: 2 })).results`);
    assert.equal(result, "[ { scale: 3, n: 35 }, { scale: 3, n: 35 } ]", error?.evalue);
    assert.equal(stdout, "seen\nseen\n");
  });

  const endless = {
    "a long run": "new InterRDF(u.atoms, u.atoms).run({ frames: Array(1e5).fill(0) })",
    "a long serial run": "new InterRDF(u.atoms, u.atoms).run({ frames: Array(1e5).fill(0), backend: 'serial' })",
    "a worker's endless loop": "new AnalysisFromFunction((_) => { for (;;); }, ca).run()",
  };
  for (const [name, run] of Object.entries(endless)) {
    it(`stops ${name}, and can run again`, async () => {
      let timer;
      const onOutput = () => (timer ??= setTimeout(kernel.interrupt, 300));
      const { outputs, error } = await kernel.run(`await ${run}`, { onOutput });
      assert.equal(error.ename, "AbortError");
      assert.match(outputs[0].data["text/plain"], /stopped after/);
      assert.equal((await kernel.run("(await new RMSD(ca, ca).run()).table.numRows()")).result, "120");
    });
  }
});
