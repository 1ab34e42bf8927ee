import { inspect } from "node:util";
import { ArgumentError } from "./errors.js";
import { didYouMean } from "./near-match.js";

/** A value as a message should quote it. */
export function quoted(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return inspect(value, { depth: 1, maxArrayLength: 6, breakLength: Infinity });
}

export function refuse(name: string, expected: string, value: unknown): never {
  throw new ArgumentError(`${name} must be ${expected}; got ${quoted(value)}.`);
}

/** Refuses options that `owner` does not have, so that a misspelt one is never ignored. */
export function checkOptions<T extends object>(owner: string, options: T, known: readonly (keyof T & string)[]): void {
  // The tag, not the prototype: a notebook cell has an Object of its own.
  if (Object.prototype.toString.call(options) !== "[object Object]")
    refuse(`The options of ${owner}`, "an object", options);
  for (const key of Object.keys(options)) {
    if ((known as readonly string[]).includes(key)) continue;
    throw new ArgumentError(
      `${owner} has no option "${key}".${didYouMean(key, known)} Its options are: ${known.join(", ") || "none"}.`,
    );
  }
}

export function wholeNumber(name: string, value: unknown, least = 1, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  return refuse(
    name,
    most === Number.MAX_SAFE_INTEGER ? `a whole number, at least ${least}` : `a whole number from ${least} to ${most}`,
    value,
  );
}

export function positiveNumber(name: string, value: unknown): number {
  return typeof value === "number" && value > 0 && value < Infinity ? value : refuse(name, "a number above 0", value);
}

export function finiteNumber(name: string, value: unknown): number {
  return typeof value === "number" && Number.isFinite(value) ? value : refuse(name, "a finite number", value);
}

export function flag(name: string, value: unknown): boolean {
  return typeof value === "boolean" ? value : refuse(name, "true or false", value);
}

export function oneOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if ((choices as readonly unknown[]).includes(value)) return value as T;
  const hint = typeof value === "string" ? didYouMean(value, choices) : "";
  throw new ArgumentError(`${name} must be one of ${choices.map(quoted).join(", ")}; got ${quoted(value)}.${hint}`);
}
