// From the path that a user gives to a format and to the names of files.
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { extensionOf, formatsNamed } from "../../formats/files/detect.js";
import { expandHome } from "../../formats/files/paths.js";
import type { Writer } from "../../formats/output.js";
import { FORMATS } from "../../formats/registry.js";
import { refuse } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";
import { didYouMean } from "../../support/near-match.js";

type Placeholder = "frame" | "member";

/** By the first extension of each, which is how workers are told of one. */
export const WRITERS: ReadonlyMap<string, Writer & { name: string; extensions: readonly string[] }> = new Map(
  FORMATS.flatMap(({ name, extensions, writers = [] }) =>
    writers.map((writer) => [(writer.extensions ?? extensions)[0], { name, extensions, ...writer }] as const),
  ),
);

export function writerOf(key: string): NonNullable<ReturnType<typeof WRITERS.get>> {
  return WRITERS.get(key) ?? refuse("The format", "one that this version of pmda writes", key);
}

/** `{frame}`, or `{frame:4}` for at least four digits. */
const patternOf = (placeholder: Placeholder): RegExp => new RegExp(`\\{${placeholder}(?::(\\d{1,2}))?\\}`, "g");

export function hasPlaceholder(path: string, placeholder: Placeholder): boolean {
  return patternOf(placeholder).test(path);
}

/** Puts a number at its placeholder, or else at the end, as CPPTRAJ does. */
export function numbered(path: string, placeholder: Placeholder, value: number): string {
  if (!hasPlaceholder(path, placeholder)) return `${path}.${value}`;
  return path.replace(patternOf(placeholder), (_, digits = "0") => String(value).padStart(Number(digits), "0"));
}

/** Absolute, so that it means the same in every worker, and after a change of the working folder. */
export function outputPath(name: string, given: unknown): string {
  const path = given instanceof URL ? fileURLToPath(given) : given;
  if (typeof path !== "string" || !path || path.includes("\0") || /[/\\]$/.test(path))
    refuse(name, "the path of a file", given);
  if (/\.(gz|gzip|bz2|xz|zst)$/i.test(path))
    throw new ArgumentError(`${path}: pmda does not write compressed files. XTC is the small format.`);
  if (hasPlaceholder(dirname(path), "frame"))
    throw new ArgumentError(`${path}: {frame} must be in the file's own name, not in a folder's.`);
  const stranger = /\{(?!(?:frame|member)(?::\d{1,2})?\})(\w*)[^{}]*\}/.exec(basename(path));
  if (stranger)
    throw new ArgumentError(
      `${path}: ${stranger[0]} is no placeholder. They are {frame}, {member}, and {frame:4} for four digits.`,
    );
  return resolve(expandHome(path));
}

/** The key of the writer that `format`, or else the path's extension, stands for. `suits` narrows the choice. */
export function chooseWriter(
  path: string,
  format: string | undefined,
  what: string,
  suits: (writer: Writer) => boolean,
): string {
  const writers = [...WRITERS].filter(([, writer]) => suits(writer));
  const names = format === undefined ? undefined : formatsNamed(format).map(({ name }) => name);
  const own = extensionOf(path.replace(/\{[^{}]*\}/g, "0"));
  const asked = format?.toLowerCase().replace(/^\./, "") ?? own;
  const candidates = writers.filter(([, { name }]) => names?.includes(name) ?? true);
  // "NETCDF" names the format, which has two writers, and is also an extension of the first.
  const wanted = names?.includes(asked.toUpperCase()) ? own : asked;
  const found = candidates.find(([, { extensions }]) => extensions.includes(wanted)) ?? (names && candidates[0]);
  if (found) return found[0];
  const hint = didYouMean(
    asked,
    writers.flatMap(([, { extensions }]) => extensions),
  );
  const choices = writers.map(([key]) => `.${key}`).join(", ");
  throw new ArgumentError(`${path}: pmda does not write ${what} as "${asked}".${hint} It writes ${choices}.`);
}
