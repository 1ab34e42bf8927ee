import { AnalysisCollection } from "../analysis/collection.js";
import { ParallelAnalysisBase } from "../analysis/parallel-analysis-base.js";
import { type AnyAnalysis, runAnalyses } from "../analysis/run-analyses.js";
import { stateOf } from "../analysis/run-state.js";
import type { ReplicaState } from "../formats/format.js";
import type { Universe } from "../model/universe.js";
import { checkRunOptions, type RunOptions } from "../parallel/run-options.js";
import { refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { EnsembleResult, partsOf } from "./ensemble-result.js";
import { firstWarningsOnly } from "./first-warnings.js";

export type MemberAnalysis = AnyAnalysis | AnalysisCollection;

/** Makes a member's analysis, without running it. `state` is empty in an ensemble that is not sorted. */
export type MemberFactory<Analysis> = (
  universe: Universe,
  member: number,
  state: ReplicaState,
) => Analysis | Promise<Analysis>;

interface Member {
  readonly universe: Universe;
  readonly state: ReplicaState;
  readonly label: string;
}

const originOf = ({ trajectory }: Universe): string => trajectory.source.origin;

/** A factory that uses groups from outside would give every member the same numbers. */
function checkUniverses(members: readonly Member[], batches: readonly (readonly AnyAnalysis[])[]): void {
  const owners = new Map(members.map(({ universe }, member) => [originOf(universe), member]));
  batches.forEach(([analysis], member) => {
    const origin = originOf(analysis.atomGroups[0].universe);
    const owner = owners.get(origin) ?? member;
    if (owner !== member)
      throw new ArgumentError(
        `The ${analysis.constructor.name} of member ${member} would read the same frames as member ${owner}. Select its groups from the Universe that the function is given.`,
      );
    owners.set(origin, member);
  });
}

export async function runMembers<Analysis extends MemberAnalysis>(
  members: readonly Member[],
  make: MemberFactory<Analysis>,
  options: RunOptions,
): Promise<EnsembleResult<Analysis>> {
  if (typeof make !== "function")
    refuse(
      "The first argument of ensemble.run",
      "a function that makes an analysis, as (u) => new RMSD(u.atoms)",
      make,
    );
  checkRunOptions(options);
  const analyses: Analysis[] = [];
  const quietly = firstWarningsOnly();
  for (const [member, { universe, state }] of members.entries()) {
    const made: unknown = await quietly(() => make(universe, member, state));
    if (!(made instanceof ParallelAnalysisBase || made instanceof AnalysisCollection))
      refuse(`What the function returns for member ${member}`, "an analysis or an AnalysisCollection", made);
    analyses.push(made as Analysis);
  }
  const batches = analyses.map(partsOf);
  checkUniverses(members, batches);
  const names = new Set(batches.flat().map((analysis) => analysis.constructor.name));
  const timing = await runAnalyses(
    `${[...names].join(", ")} × ${members.length}`,
    batches.map((parts, member) => ({ analyses: parts, member })),
    options,
  );
  for (const analysis of analyses) stateOf(analysis).timing = timing;
  return new EnsembleResult(
    analyses,
    members.map(({ label }) => label),
    timing,
  );
}
