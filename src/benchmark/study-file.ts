import { randomBytes } from "node:crypto";
import { access, constants, lstat, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { errorCode, readFailure } from "../formats/files/system-errors.js";
import { quoted } from "../support/arguments.js";
import { FileError, FormatError } from "../support/errors.js";
import { writeFailure } from "../support/write-failure.js";
import { FORMAT, layoutFault, VERSION } from "./file-layout.js";
import type { StudyRecord } from "./record.js";

/** Some 100,000 runs. A trajectory that is named by mistake is not read whole. */
const MOST_BYTES = 64e6;

async function textOf(path: string): Promise<string> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) throw new FileError(path, "this is not a file.");
    if (stats.size > MOST_BYTES) throw new FormatError(path, "it is too large to be a scaling study.");
    return await readFile(path, "utf8");
  } catch (error) {
    throw readFailure(path, error);
  }
}

function parse(path: string, text: string): { format?: unknown; version?: unknown } | null {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const reason = text.includes(FORMAT)
      ? `the study is damaged or cut short: ${(cause as Error).message}.`
      : "it is not a scaling study.";
    throw new FormatError(path, reason, {}, { cause });
  }
}

export async function readStudy(path: string): Promise<StudyRecord> {
  const { format, version, ...record } = parse(path, await textOf(path)) ?? {};
  if (format !== FORMAT) throw new FormatError(path, "it is not a scaling study.");
  if (Number.isInteger(version) && (version as number) > VERSION)
    throw new FormatError(
      path,
      `the study has format version ${version}, and this pmda reads up to version ${VERSION}. Update pmda.`,
    );
  const fault = version === VERSION ? layoutFault(record) : `its version is ${quoted(version)}`;
  if (fault) throw new FormatError(path, `the study is damaged: ${fault}.`);
  return record as StudyRecord;
}

/** The study at a path that is about to be written, or undefined if the path is free. Any other file is an error. */
export async function storedStudy(path: string): Promise<StudyRecord | undefined> {
  try {
    await lstat(path);
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw writeFailure(path, error);
    return access(dirname(path), constants.W_OK).then(
      () => undefined,
      (cause) => Promise.reject(writeFailure(path, cause)),
    );
  }
  return readStudy(path);
}

/** Replaces only an earlier state of the same study, and in one step, so that no measurement is ever lost. */
export async function saveStudy(path: string, record: StudyRecord): Promise<void> {
  const stored = await storedStudy(path);
  if (stored && stored.id !== record.id)
    throw new FileError(path, "it holds another study, which would be lost. Choose another file.");
  if (stored?.runs.some((run, i) => !isDeepStrictEqual(run, record.runs[i])))
    throw new FileError(path, "it holds runs that this copy of the study lacks. Is the study running elsewhere too?");
  const target = stored ? await realpath(path) : path;
  const draft = `${target}.${randomBytes(6).toString("hex")}.partial`;
  try {
    const text = `${JSON.stringify({ format: FORMAT, version: VERSION, ...record }, null, 1)}\n`;
    await writeFile(draft, text, { flag: "wx", flush: true });
    await rename(draft, target);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw writeFailure(path, cause);
  }
}
