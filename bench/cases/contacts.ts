import { Contacts } from "../../src/index.js";
import type { BenchCase } from "../harness/bench.js";
import { indicesOf } from "../harness/engines.js";
import type { Report } from "../harness/launch.js";
import { againstMDAnalysis, openGroups, type PairInput } from "../harness/pair-tasks.js";

export async function pmdaContacts(input: PairInput): Promise<Report> {
  const [a, b] = await openGroups(input);
  const contacts = new Contacts(a, b, { method: "soft" });
  const { timing, table } = await contacts.run({ stop: input.frames, backend: "serial", nJobs: 1 });
  return { seconds: timing.total, answer: Array.from(table.array("q")) };
}

/** With few atoms both programs mostly read the file; with many, MDAnalysis's full matrix of distances counts. */
const CASES = [
  ["salt bridges", "resname ARG LYS and name NH* NZ", "resname ASP GLU and name OE* OD*", 900],
  ["heavy atoms", "protein and not name H*", "protein and not name H*", 5],
] as const;

export const run: BenchCase = (bench) => {
  const { workload } = bench;
  for (const [name, first, second, peerFrames] of CASES) {
    const groups = [first, second].map((text) => indicesOf(workload, text));
    bench.compare({
      title: `Soft contacts of ${name}, ${groups[0].length} × ${groups[1].length} atoms`,
      frames: workload.frames,
      tolerance: 1e-4,
      contenders: againstMDAnalysis(workload, groups, [import.meta.url, pmdaContacts], ["contacts", peerFrames]),
    });
  }
};
