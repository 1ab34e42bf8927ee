// Runs analyses through DaskBackend.slurm, on the SLURM that try-slurm.sh starts.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { AnalysisFromFunction, DaskBackend, InterRDF, Universe } from "pmda";

const JOB = { cores: 1, memory: "1GB", queue: "short", walltime: "00:05:00", interface: "lo" };

/**
 * @param {string} name
 * @returns {string}
 */
const sample = (name) => fileURLToPath(new URL(`../notebooks/data/${name}`, import.meta.url));

const u = await Universe.open(sample("villin.pdb.gz"), sample("villin.xtc"));
const water = u.selectAtoms("water and name O*");
const backend = await DaskBackend.slurm({ ...JOB, jobs: 2, jobExtraDirectives: ["--begin=now+4"] });
console.log(backend);

const statuses = new Set();
const rdf = await new InterRDF(water, water).run({ backend, onProgress: ({ status }) => statuses.add(status) });
const here = await new InterRDF(water, water).run({ backend: "serial" });
assert.deepEqual(rdf.table.array("count"), here.table.array("count"));
assert.ok([...statuses].some((status) => /pending \(BeginTime\)/.test(status)));
console.log("The RDF equals the serial one. While it waited, the run showed:", [...statuses].filter(Boolean));

const jobOf = () => execFileSync("printenv", ["SLURM_JOB_ID"], { encoding: "utf8" }).trim();
const jobs = new Set((await new AnalysisFromFunction(jobOf, u).run({ backend, stop: 20, nBlocks: 20 })).results);
console.log("Blocks ran in the SLURM jobs", [...jobs].sort());
await backend.close();

const broken = await DaskBackend.slurm({ ...JOB, workerPython: "/no/such/python" });
await assert.rejects(here.run({ backend: broken }), /jobs \(\d+\) have ended[^]*\/no\/such\/python/);
console.log("A job that fails is reported, with its log.");

// Never closed: the end of this process has to cancel its job.
await DaskBackend.slurm({ ...JOB, jobExtraDirectives: ["--begin=now+600"] });
