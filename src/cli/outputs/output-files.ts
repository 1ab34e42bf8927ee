// The files of a command's results. They are checked before the work, and appear only when whole.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  checkDestination,
  type Destination,
  identityOf,
  moveIntoPlace,
  writing,
} from "../../analysis/writing/destination.js";
import { expandHome } from "../../formats/files/paths.js";
import { refuse } from "../../support/arguments.js";
import { FileError } from "../../support/errors.js";
import { beforeProcessEnds } from "../../support/last-rites.js";
import { writeFailure } from "../../support/write-failure.js";
import { either } from "../flags.js";

export const CHART_EXTENSIONS = [".svg", ".json"];

const draftFolder = ({ path, real }: Destination): string =>
  writing(path, () => mkdtempSync(join(dirname(real), ".pmda-drafts-")));

export class OutputFile {
  constructor(
    readonly destination: Destination,
    readonly extension: string,
  ) {}

  /** `fill` writes a draft, which then takes the file's name. */
  async write(fill: (draft: string) => Promise<void>, signal: AbortSignal): Promise<void> {
    const { path, real, overwrite } = this.destination;
    const folder = draftFolder(this.destination);
    const draft = join(folder, basename(path));
    let isOnlyCopy = false;
    const discard = (): void => rmSync(folder, { recursive: true, force: true });
    const forget = beforeProcessEnds(discard);
    try {
      await fill(draft);
      // Lets in a Ctrl-C that came during synchronous work.
      await nextTurn();
      signal.throwIfAborted();
      isOnlyCopy = !overwrite && existsSync(real);
      if (isOnlyCopy)
        throw new FileError(path, `during the run, something else took this name. The result is ${draft}`);
      moveIntoPlace(draft, this.destination, () => {});
    } catch (error) {
      const cause = error instanceof FileError ? error.cause : error;
      throw (cause as NodeJS.ErrnoException | undefined)?.syscall ? writeFailure(path, cause) : error;
    } finally {
      forget();
      if (!isOnlyCopy) discard();
    }
  }
}

export class OutputFiles {
  readonly #inputs: ReadonlyMap<string, string>;
  /** The flag that named each, by real path. */
  readonly #claimed = new Map<string, string>();

  /** @param inputs Files that are never replaced. */
  constructor(
    inputs: readonly string[],
    private readonly overwrite = false,
  ) {
    this.#inputs = new Map(inputs.map((input) => [identityOf(input) ?? "", input]));
  }

  /** Refuses a path that is an input, and leaves the other checks to whoever writes it. */
  protectInputs(path: string | undefined): void {
    if (path !== undefined && identityOf(path)) checkDestination(path, true, this.#inputs);
  }

  /** Refuses a path that could not, or must not, be written. Undefined if the flag was not given. */
  claim(
    flag: string,
    given: string | undefined,
    extensions: readonly string[],
    mayExist = this.overwrite,
  ): OutputFile | undefined {
    if (given === undefined) return undefined;
    const path = expandHome(given);
    const extension = extname(path).toLowerCase();
    if (!extensions.includes(extension) || /[/\\]$/.test(path))
      refuse(flag, `a file ending in ${either(extensions)}`, given);
    const destination = checkDestination(path, mayExist, this.#inputs);
    const rival = this.#claimed.get(destination.real);
    if (rival) throw new FileError(path, `both ${rival} and ${flag} name this file.`);
    this.#claimed.set(destination.real, flag);
    rmSync(draftFolder(destination), { recursive: true });
    return new OutputFile(destination, extension);
  }
}
