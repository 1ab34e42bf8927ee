// The cases that favour pmda least.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import type { BenchCase, Comparison } from "../harness/bench.js";
import { rdfComparison, rmsdComparison } from "../harness/paper-tasks.js";
import { openWorkload, projectFile } from "../harness/workload.js";

const onOneCore = (why: string, comparison: Comparison): Comparison => ({
  ...comparison,
  title: `${why}: ${comparison.title}`,
  contenders: comparison.contenders.filter(({ cores = 1 }) => cores === 1),
});

function dropFromPageCache(path: string): void {
  const code =
    "import os, sys; f = os.open(sys.argv[1], os.O_RDONLY); os.fsync(f); os.posix_fadvise(f, 0, 0, os.POSIX_FADV_DONTNEED)";
  if (spawnSync("python3", ["-c", code, path]).status !== 0)
    throw new Error("This system cannot drop a file from its page cache.");
}

export const run: BenchCase = async (bench) => {
  const { workload } = bench;
  const last = workload.universe
    .selectAtoms(workload.rdf)
    .indices.slice(-workload.universe.selectAtoms(workload.rmsd).length)[0];
  bench.compare(
    onOneCore(
      "At the end of the file",
      rmsdComparison(bench, workload, `${workload.rdf} and index ${last}:${workload.universe.atoms.length}`),
    ),
  );
  bench.compare({
    ...onOneCore("Cold page cache", rmsdComparison(bench, workload, workload.rmsd)),
    before: () => dropFromPageCache(workload.trajectory),
  });
  bench.compare(onOneCore("Long cutoff", rdfComparison(bench, workload, workload.rdf, 15)));

  const [sample, folder] = [projectFile("notebooks/data/ala2.parm7"), bench.path("tiny")];
  const script = `parm ${sample}\n${`trajin ${projectFile("notebooks/data/rem.nc.000")}\n`.repeat(500)}autoimage\nstrip :WAT,HOH\ntrajout tiny.xtc\ntrajout tiny.pdb onlyframes 1\nrun\n`;
  if (spawnSync("cpptraj", { input: script, cwd: bench.path(""), stdio: ["pipe", "ignore", "ignore"] }).status !== 0)
    return console.log("\nThe tiny system needs cpptraj, to write its files.");
  mkdirSync(folder);
  const tiny = await openWorkload(bench.path("tiny.pdb"), bench.path("tiny.xtc"), workload, folder);
  bench.compare(onOneCore("Tiny system", rmsdComparison(bench, tiny, "all")));
};
