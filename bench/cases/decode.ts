import type { BenchCase } from "../harness/bench.js";
import { readingComparison } from "../harness/reading.js";

export const run: BenchCase = (bench) =>
  bench.compare(readingComparison(bench, "XTC", bench.workload.trajectory, bench.workload.frames));
