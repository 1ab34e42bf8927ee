// Whether the hooks that a subclass gives fit those that it inherits.
import { isOwnExport } from "../parallel/shipping/index.js";
import { refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { isReducer } from "./reducers.js";
import type { AnyAnalysis } from "./run-analyses.js";

type Hook = "initial" | "reduce" | "combine" | "conclude";

/** The analysis, then its prototypes. */
function levelsOf(analysis: AnyAnalysis): AnyAnalysis[] {
  const levels: AnyAnalysis[] = [];
  for (let level = analysis; level; level = Object.getPrototypeOf(level)) levels.push(level);
  return levels;
}

/** How far up the prototype chain a hook is defined. */
const depthOf = (analysis: AnyAnalysis, hook: Hook): number =>
  levelsOf(analysis).findIndex((level) => Object.hasOwn(level, hook));

/** A hook given as a field sits below every method of the same class. */
const hasOwnCombine = (analysis: AnyAnalysis): boolean =>
  depthOf(analysis, "reduce") === 0 && depthOf(analysis, "combine") === 1;

/** Whether anything below ParallelAnalysisBase gives the hook. */
const overrides = (analysis: AnyAnalysis, hook: Hook): boolean =>
  levelsOf(analysis).filter((level) => Object.hasOwn(level, hook)).length > 1;

/** The prototype of the nearest of pmda's own classes. */
async function builtInOf(analysis: AnyAnalysis): Promise<AnyAnalysis> {
  for (const level of levelsOf(analysis).slice(1)) if (await isOwnExport(level.constructor)) return level;
  return analysis;
}

export async function checkHooks(analysis: AnyAnalysis): Promise<void> {
  const { name } = analysis.constructor;
  if (typeof analysis.singleFrame !== "function")
    throw new ArgumentError(`${name} needs a singleFrame(frame, groups) method.`);
  if (
    analysis.unsplittable === undefined &&
    depthOf(analysis, "reduce") < depthOf(analysis, "combine") &&
    !hasOwnCombine(analysis)
  ) {
    throw new ArgumentError(
      `${name} overrides reduce() without combine(), so its blocks could not be merged rightly. Add combine(left, right).`,
    );
  }
  if (!analysis.reducer) return;
  if (!isReducer(analysis.reducer))
    refuse(`The field \`reducer\` of ${name}`, "a reducer, such as reducers.mean()", analysis.reducer);
  const builtIn = await builtInOf(analysis);
  if (overrides(builtIn, "reduce"))
    throw new ArgumentError(
      `${name} has a reducer, but ${builtIn.constructor.name} has a reduce() that would be used in its place. Override initial(), reduce() and combine() instead.`,
    );
}

export async function hasOwnConclude(analysis: AnyAnalysis): Promise<boolean> {
  return analysis.conclude !== (await builtInOf(analysis)).conclude;
}

/** False where a subclass reduces to another kind of result than the built-in conclude() that it inherits is for. */
export async function canConclude(analysis: AnyAnalysis, combined: unknown): Promise<boolean> {
  const builtIn = await builtInOf(analysis);
  if (analysis.conclude !== builtIn.conclude || (analysis.initial === builtIn.initial && !analysis.reducer))
    return true;
  if (!overrides(builtIn, "initial")) return Array.isArray(combined);
  return Object.keys(builtIn.initial.call(analysis)).every((key) => key in Object(combined));
}
