// `npm run bench`: pmda beside its peers, in one run and on the same files. Each file in cases/ is one comparison.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { Bench, type BenchCase } from "./harness/bench.js";
import { openWorkload, projectFile } from "./harness/workload.js";

const CASES = readdirSync(projectFile("bench/cases")).map((name) => name.replace(/\.ts$/, ""));
const MAIN_CASES = ["rmsd", "rdf", "open", "decode"];

const program = new Command("npm run bench --")
  .argument("[topology]", "a PDB or GRO file", projectFile("notebooks/data/villin.pdb.gz"))
  .argument("[trajectory]", "an XTC file", projectFile("notebooks/data/villin.xtc"))
  .option("--cases <names>", `"all", or some of ${CASES.join(",")}`, MAIN_CASES.join(","))
  .option("--rmsd <selection>", "the atoms of the RMSD", "name CA")
  .option("--rdf <selection>", "the atoms of the RDF", "water and name O*")
  .option("--peers <names>", "only the peers whose names hold one of these words")
  .option("--repeats <count>", "runs of each program; the median counts", Number, 3)
  .parse();

const options = program.opts<{ cases: string; rmsd: string; rdf: string; peers?: string; repeats: number }>();
const chosen = options.cases === "all" ? [...new Set([...MAIN_CASES, ...CASES])] : options.cases.split(",");
for (const name of chosen)
  if (!CASES.includes(name)) program.error(`There is no case "${name}". The cases are: ${CASES.join(", ")}.`);
if (program.args.length === 1) program.error("Give a topology and a trajectory, or neither.");
if (!Number.isInteger(options.repeats) || options.repeats < 1)
  program.error("--repeats must be a whole number above 0.");

const folder = mkdtempSync(join(tmpdir(), "pmda-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));

const [topology, trajectory] = (program.processedArgs as string[]).map((path) => resolve(path));
const workload = await openWorkload(topology, trajectory, options, folder);
const bench = new Bench(workload, folder, options.repeats, options.peers?.split(","));
console.log(
  `${workload.universe.atoms.length} atoms, ${workload.frames} frames; ${cpus()[0].model}, ${cpus().length} cores; Node ${process.version}`,
);
for (const name of chosen) await ((await import(`./cases/${name}.js`)) as { run: BenchCase }).run(bench);
process.exitCode = bench.faults ? 1 : 0;
