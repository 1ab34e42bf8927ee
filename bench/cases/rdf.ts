import type { BenchCase } from "../harness/bench.js";
import { rdfComparison } from "../harness/paper-tasks.js";

export const run: BenchCase = (bench) => bench.compare(rdfComparison(bench, bench.workload, bench.workload.rdf, 5));
