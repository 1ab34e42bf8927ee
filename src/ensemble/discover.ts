// From what a user gives to the files of each replica.
import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readFailure } from "../formats/files/system-errors.js";
import { listPaths, type Paths } from "../model/open-files.js";
import { refuse } from "../support/arguments.js";
import { ArgumentError, FileError } from "../support/errors.js";
import { warn } from "../support/warn.js";
import { fewOf } from "./replicas.js";

/**
 * The lowest-numbered file, a glob pattern, or a list with an entry for each replica. An entry that is itself a list is
 * a chain of restarts; if it is the only entry, it is the lowest-numbered replica's.
 */
export type ReplicaPaths = string | URL | readonly Paths[];

/** The number is the last thing in the name but for extensions, of which .gz may come and go. */
const NUMBERED = /^(.*?)(\d+)((?:\.[a-z]\w*)*?)(\.gz)?$/i;
const LIST_THEM = "Give the replicas as a list, or as a glob pattern.";

function namesBeside(path: string): string[] {
  try {
    return readdirSync(dirname(path));
  } catch (error) {
    throw readFailure(path, error);
  }
}

/** `lowest` and the files that follow it by number. */
function numberedFrom(lowest: string): string[] {
  const names = namesBeside(lowest);
  if (!names.includes(basename(lowest))) throw readFailure(lowest, { code: "ENOENT" });
  const [, stem, digits, extension, gz = ""] = NUMBERED.exec(basename(lowest)) ?? [];
  if (!digits) throw new FileError(lowest, `its name ends in no number to find the other replicas by. ${LIST_THEM}`);
  const nameOf = (number: number): string => stem + String(number).padStart(digits.length, "0") + extension;
  const alike = new Map<string, number>();
  for (const name of names) {
    const parts = NUMBERED.exec(name);
    if (parts?.[1] === stem && parts[3] === extension) alike.set(name, Number(parts[2]));
  }

  const found: string[] = [];
  let next = Number(digits);
  for (let name; (name = [gz, gz ? "" : ".gz"].map((end) => nameOf(next) + end).find((n) => alike.delete(n))); next++)
    found.push(join(dirname(lowest), name));
  const beyond = [...alike].find(([name, number]) => number > next && name.startsWith(nameOf(number)));
  if (beyond)
    throw new FileError(
      join(dirname(lowest), nameOf(next) + gz),
      `this replica is missing, but ${beyond[0]} is there. If that is as it should be, give the replicas as a list.`,
    );
  if (alike.size)
    warn(
      `The ensemble is ${basename(lowest)} to ${basename(found.at(-1) as string)}, and leaves out ${fewOf([...alike.keys()].sort())}. ${LIST_THEM}`,
    );
  else if (found.length === 1)
    warn(`The ensemble has one replica: no ${nameOf(next)} is beside ${lowest}. ${LIST_THEM}`);
  return found;
}

function chainsFrom(lowest: readonly string[]): string[][] {
  const parts = lowest.map((path) => numberedFrom(resolve(path)));
  const odd = parts.findIndex(({ length }) => length !== parts[0].length);
  if (odd >= 0)
    throw new FileError(
      parts[odd][0],
      `it is the first of ${parts[odd].length} replicas, but ${parts[0][0]} of ${parts[0].length}.`,
    );
  return parts[0].map((_, replica) => parts.map((part) => part[replica]));
}

function listReplicas(given: ReplicaPaths): string[][] {
  const pathsOf = (entry: Paths): string[] => listPaths("A replica", entry);
  if (!Array.isArray(given)) {
    const paths = pathsOf(given as Paths);
    return paths.length === 1 ? chainsFrom(paths) : paths.map((path) => [path]);
  }
  if (!given.length) refuse("The replicas", "at least one file", given);
  if (given.length === 1 && Array.isArray(given[0])) return chainsFrom(pathsOf(given[0]));
  return given.flatMap((entry: Paths) =>
    Array.isArray(entry) ? [pathsOf(entry)] : pathsOf(entry).map((path) => [path]),
  );
}

/** For each replica, its files in the order of the simulation. */
export function findReplicas(given: ReplicaPaths): string[][] {
  const replicas = listReplicas(given);
  const seen = new Set<string>();
  const twice = replicas.flat().find((path) => seen.size === seen.add(resolve(path)).size);
  if (twice) throw new ArgumentError(`${twice} is among the replicas twice.`);
  return replicas;
}
