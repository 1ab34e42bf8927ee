import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { refuse } from "../../support/arguments.js";
import { FileError } from "../../support/errors.js";
import { writeFailure } from "../../support/write-failure.js";

export interface OutputRules {
  /** Files that must never be replaced. */
  readonly inputs: readonly string[];
  readonly overwrite?: boolean;
}

function statOf(path: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** A result's file. It is checked when it is named, so that a bad path costs no work, and appears only when whole. */
export class OutputFile {
  /** In lower case, with the dot. */
  readonly extension: string;
  /** Where a link leads. */
  readonly target: string;
  readonly #draft: string;

  constructor(
    flag: string,
    readonly path: string,
    extensions: readonly string[],
    private readonly rules: OutputRules,
  ) {
    this.extension = extname(path).toLowerCase();
    if (!extensions.includes(this.extension))
      refuse(flag, `a file ending in ${extensions.join(", ").replace(/, (?=\S+$)/, " or ")}`, path);
    const existing = statOf(path);
    if (existing) this.#checkReplaceable(existing);
    if (!statOf(dirname(path))?.isDirectory()) throw new FileError(path, `there is no folder ${dirname(path)}.`);
    this.target = existing ? fs.realpathSync(path) : resolve(path);
    this.#draft = join(dirname(this.target), `.pmda-${randomBytes(6).toString("hex")}.partial${this.extension}`);
    try {
      fs.lstatSync(this.target, { throwIfNoEntry: false });
      if (existing) fs.accessSync(path, fs.constants.W_OK);
      fs.writeFileSync(this.#draft, "", { flag: "wx" });
      fs.rmSync(this.#draft);
    } catch (cause) {
      throw writeFailure(path, cause);
    }
  }

  /** `fill` writes a draft, at a path with the same extension, which then takes the file's name. */
  async write(fill: (draft: string) => Promise<void>, signal: AbortSignal): Promise<void> {
    const discard = (): void => fs.rmSync(this.#draft, { force: true });
    process.on("exit", discard);
    try {
      await fill(this.#draft);
      // Lets in a Ctrl-C that came during synchronous work.
      await nextTurn();
      signal.throwIfAborted();
      if (this.rules.overwrite || !statOf(this.target)) return fs.renameSync(this.#draft, this.target);
    } catch (error) {
      discard();
      const cause = error instanceof FileError ? error.cause : error;
      throw (cause as NodeJS.ErrnoException | undefined)?.syscall ? writeFailure(this.path, cause) : error;
    } finally {
      process.off("exit", discard);
    }
    throw new FileError(this.path, `something else made this file during the run. The result is in ${this.#draft}.`);
  }

  #checkReplaceable(existing: fs.BigIntStats): void {
    const isSame = (other?: fs.BigIntStats): boolean => other?.dev === existing.dev && other.ino === existing.ino;
    if (this.rules.inputs.map(statOf).some(isSame))
      throw new FileError(this.path, "it is an input, and is never replaced.");
    if (!existing.isFile()) throw new FileError(this.path, "it exists, and is not an ordinary file.");
    if (!this.rules.overwrite) throw new FileError(this.path, "it exists. Add --overwrite to replace it.");
  }
}
