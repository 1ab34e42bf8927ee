// Carries an error from a worker to the caller with its class, message, fields and stack.
import { inspect, types } from "node:util";
import * as errors from "../support/errors.js";
import type { Failure } from "./block-job.js";

const MOST_CAUSES = 4;
const STANDARD = { Error, TypeError, RangeError, SyntaxError, ReferenceError, EvalError, URIError };
const KNOWN: Record<string, { prototype: object } | undefined> = { ...STANDARD, ...errors };

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** `send` is the program's, and lets an error of a user's class keep that class. */
export function describeFailure(error: unknown, send?: (value: unknown) => unknown, depth = 0): Failure {
  if (!types.isNativeError(error) && !(error instanceof Error))
    return { name: "Error", message: typeof error === "string" ? error : inspect(error), fields: {} };
  // A subclass that sets no name inherits its parent's.
  const name = Object.hasOwn(STANDARD, error.name) ? error.constructor?.name || error.name : error.name;
  const fields = Object.entries(error).flatMap(([key, value]) =>
    key === "cause" ? [] : (attempt(() => [[key, structuredClone(value)]]) ?? []),
  );
  return {
    name: String(name),
    message: String(error.message),
    stack: error.stack,
    fields: Object.fromEntries(fields),
    specimen: Object.hasOwn(KNOWN, error.constructor?.name)
      ? undefined
      : attempt(() => send?.(Object.create(Object.getPrototypeOf(error)))),
    cause:
      error.cause === undefined || depth === MOST_CAUSES ? undefined : describeFailure(error.cause, send, depth + 1),
  };
}

function prototypeFor({ name, specimen }: Failure, receive: (sent: unknown) => unknown): object {
  const revived = specimen === undefined ? undefined : attempt(() => receive(specimen));
  if (revived) return Object.getPrototypeOf(revived);
  return (Object.hasOwn(KNOWN, name) && KNOWN[name]?.prototype) || { [name]: class extends Error {} }[name].prototype;
}

/** `suffix` is added to the message, to say where it happened. */
export function reviveFailure(failure: Failure, receive: (sent: unknown) => unknown, suffix = ""): Error {
  const { name, message, stack, fields, cause } = failure;
  const error = new Error(message + suffix, cause && { cause: reviveFailure(cause, receive) });
  Object.setPrototypeOf(error, prototypeFor(failure, receive));
  const calls = stack?.match(/\n {4}at [^]*$/)?.[0] ?? "";
  const field = (value: unknown, enumerable: boolean): PropertyDescriptor => ({
    value,
    enumerable,
    writable: true,
    configurable: true,
  });
  for (const [key, value] of Object.entries(fields)) Object.defineProperty(error, key, field(value, true));
  return Object.defineProperties(error, {
    name: field(name, false),
    message: field(message + suffix, false),
    stack: field(`${name}: ${message}${suffix}${calls}`, false),
  });
}
