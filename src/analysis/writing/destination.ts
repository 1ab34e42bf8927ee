// Where an output goes, whether it may, and the move that puts it there.
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { errorCode } from "../../formats/files/system-errors.js";
import { FileError } from "../../support/errors.js";
import { writeFailure } from "../../support/write-failure.js";

const EXISTS = "the file exists. Pass { overwrite: true } to replace it.";

export interface Destination {
  /** As the user gave it, made absolute. */
  readonly path: string;
  /** Past all symbolic links. */
  readonly real: string;
  readonly overwrite: boolean;
}

/** Runs `work`, and names `path` in whatever the system refuses. */
export function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw errorCode(error) ? writeFailure(path, error) : error;
  }
}

/** Equal for all names of one file; undefined if there is none. */
export function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = fs.statSync(path, { bigint: true });
    return ino ? `${dev}:${ino}` : fs.realpathSync.native(path);
  } catch {
    return undefined;
  }
}

function realFolderOf(path: string): string {
  if (!fs.existsSync(dirname(path))) throw new FileError(path, "its folder does not exist. Make that first.");
  return writing(path, () => fs.realpathSync.native(dirname(path)));
}

/** @param inputs The paths of the run's inputs, by {@link identityOf}. */
export function checkDestination(path: string, overwrite: boolean, inputs: ReadonlyMap<string, string>): Destination {
  return writing(path, () => {
    const folder = realFolderOf(path);
    if (!fs.lstatSync(path, { throwIfNoEntry: false })) return { path, real: join(folder, basename(path)), overwrite };
    const identity = identityOf(path);
    if (!identity) throw new FileError(path, "this is a symbolic link to nothing. Remove it, or give another name.");
    const input = inputs.get(identity);
    if (input) {
      const alias = input === path ? "" : ` (${input})`;
      throw new FileError(path, `this is an input of the run${alias}, which is never replaced. Give another name.`);
    }
    if (!fs.statSync(path).isFile()) throw new FileError(path, "this is a folder or a device, not a file.");
    if (!overwrite) throw new FileError(path, EXISTS);
    fs.accessSync(path, fs.constants.W_OK);
    return { path, real: fs.realpathSync.native(path), overwrite };
  });
}

/** False on file systems without hard links. */
function link(from: string, to: string): boolean {
  try {
    fs.linkSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** An old file must not give way to one that a power cut could still lose. */
function flush(path: string): void {
  const descriptor = fs.openSync(path, "r+");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Gives a draft its name. What `undo` is handed takes that back, for as long as the draft's folder is there. */
export function moveIntoPlace(draft: string, destination: Destination, undo: (step: () => void) => void): void {
  const { path, real, overwrite } = destination;
  // Unlike a rename, a link never replaces a file that has appeared during the run.
  if (link(draft, real)) return undo(() => fs.rmSync(real));
  const old = fs.lstatSync(real, { throwIfNoEntry: false });
  if (!old) {
    fs.renameSync(draft, real);
    return undo(() => fs.rmSync(real));
  }
  if (!overwrite || !old.isFile()) throw new FileError(path, `during the run, something else took this name.`);
  flush(draft);
  fs.chmodSync(draft, old.mode);
  const kept = `${draft}.old`;
  if (!link(real, kept)) fs.renameSync(real, kept);
  undo(() => fs.renameSync(kept, real));
  fs.renameSync(draft, real);
}
