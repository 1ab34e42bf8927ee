import type { BenchCase } from "../harness/bench.js";
import { rmsdComparison } from "../harness/paper-tasks.js";

export const run: BenchCase = (bench) => bench.compare(rmsdComparison(bench, bench.workload, bench.workload.rmsd));
