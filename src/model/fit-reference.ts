// The reference and the weights of an analysis or a transformation that compares a group with fixed positions.
import { type FitTarget, fitTarget } from "../geometry/superposition.js";
import { AtomGroup } from "./atom-group.js";
import { oneOf, refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";

/** `"mass"`, or a weight for each atom. */
export type Weights = "mass" | ArrayLike<number>;

export function needFixedGroup(user: string, name: string, group: AtomGroup): AtomGroup {
  if (!(group instanceof AtomGroup)) refuse(`${user}'s ${name}`, "an AtomGroup", group);
  if (group.updating)
    throw new ArgumentError(
      `${user} follows the same atoms through all frames, so its ${name} cannot be an updating group.`,
    );
  group.needAtoms(user);
  return group;
}

export function checkWeights(weights: ArrayLike<number>, count: number): Float64Array {
  if (typeof weights !== "object" || weights.length !== count)
    refuse("weights", `an array of ${count} numbers, one for each atom`, weights);
  const values = Array.from(weights);
  if (!values.every((weight) => Number.isFinite(weight) && weight >= 0) || !values.some(Boolean))
    refuse("weights", "finite, not negative and not all zero", weights);
  return Float64Array.from(values);
}

export function weightsFor(
  user: string,
  group: AtomGroup,
  weights: Weights | null | undefined,
): Float64Array | undefined {
  if (weights === undefined || weights === null) return undefined;
  if (typeof weights !== "string") return checkWeights(weights, group.length);
  oneOf("weights", weights, ["mass"]);
  return group.massWeights(user);
}

/** Takes the reference's positions now. */
export function referenceFor(
  user: string,
  mobile: AtomGroup,
  reference: AtomGroup | ArrayLike<number>,
  weights?: Weights | null,
): FitTarget {
  needFixedGroup(user, "group", mobile);
  const positions = reference instanceof AtomGroup ? reference.positions : reference;
  if (typeof positions !== "object" || typeof positions?.length !== "number")
    refuse(`${user}'s reference`, "an AtomGroup or a flat array of positions", reference);
  if (reference instanceof AtomGroup) reference.needAtoms(user);
  if (positions.length !== 3 * mobile.length)
    throw new ArgumentError(
      `${user} pairs atoms one to one, but the group has ${mobile.length} atoms and the reference ${positions.length / 3}.`,
    );
  const target = fitTarget(positions, weightsFor(user, mobile, weights));
  if (!Number.isFinite(target.spread))
    throw new ArgumentError(`${user}'s reference has positions that are not finite numbers.`);
  return target;
}
