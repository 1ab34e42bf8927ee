import { inspect, types } from "node:util";
import type { Failure } from "../link.js";
import { CompileError } from "./compiler.js";
import { STOPPABLE } from "./mend-output.js";

const CELL_FRAME = /^\s+at (?:async )?(?:(.+) \()?(In\[\d+\]):(\d+):\d+\)?$/;
/** Frames of Node, of libraries and of pmda itself, which tell the user nothing about their mistake. */
const LIBRARY_FRAME = /node:|[\\/]node_modules[\\/]|[\\/]dist[\\/](src|kernel)[\\/]|<anonymous>\)?$|\(index \d+\)/;
const MOST_CAUSES = 3;

const red = (text: string): string => `\x1b[31m${text}\x1b[39m`;

/** A compiled line, near enough to the way the user wrote it. */
function asWritten(line: string): string {
  return line
    .replace(/ exports\.(\S+) = \1;/g, "")
    .replace(new RegExp(`await ${STOPPABLE}\\( (.*)\\)(;?)$`), "await $1$2")
    .replace(`${STOPPABLE}( `, "(")
    .replace(/exports\.tsLastExpr\d* = |\bexports\./g, "")
    .replace(/\(0, \w+_\d+\.(\w+)\)|\b[a-z]\w*_\d+\.(?=[A-Z])/g, "$1")
    .trim();
}

function framesOf(error: Error, sources: ReadonlyMap<string, string>): string[] {
  const frames = String(error.stack)
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
  return [...new Set(frames)].flatMap((frame) => {
    const [, caller, cell, line] = CELL_FRAME.exec(frame) ?? [];
    if (!cell) return LIBRARY_FRAME.test(frame) ? [] : frame;
    const text = sources.get(cell)?.split("\n")[Number(line) - 1];
    if (!text) return [];
    return `    at ${cell}${caller ? `, in ${caller.replace(/^(Object|exports)\./, "")}` : ""}: ${asWritten(text)}`;
  });
}

/** What Jupyter shows of a thrown value: its message, the user's own frames and its causes. */
export function failureOf(thrown: unknown, sources: ReadonlyMap<string, string>): Failure {
  const isError = (value: unknown): value is Error => types.isNativeError(value) || value instanceof Error;
  if (!isError(thrown)) {
    const evalue = typeof thrown === "string" ? thrown : inspect(thrown);
    return { ename: "Error", evalue, traceback: [`${red("Thrown")}: ${evalue}`] };
  }
  const [ename, evalue] = [String(thrown.name), String(thrown.message)];
  if (thrown instanceof CompileError) return { ename, evalue, traceback: [red(ename), ...thrown.details] };
  const traceback = [`${red(ename)}: ${evalue}`, ...framesOf(thrown, sources)];
  for (let { cause } = thrown, depth = 0; isError(cause) && depth < MOST_CAUSES; cause = cause.cause, depth++)
    if (!evalue.includes(cause.message)) traceback.push(`Caused by ${cause.name}: ${cause.message}`);
  return { ename, evalue, traceback };
}
