// The files of one run. They are drafted in a hidden folder beside their names, and take those names all or none.
import { mkdtempSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { stopped } from "../../parallel/execute.js";
import { FileError } from "../../support/errors.js";
import { beforeProcessEnds } from "../../support/last-rites.js";
import { warn, withWarningsTo } from "../../support/warn.js";
import { checkDestination, type Destination, identityOf, moveIntoPlace, writing } from "./destination.js";

/** The real paths that this process's runs are writing. */
const taken = new Set<string>();

/** A worker that is still alive cannot add to a folder that has another name. */
function removeFolder(folder: string): void {
  let doomed = `${folder}-gone`;
  try {
    renameSync(folder, doomed);
  } catch {
    doomed = folder;
  }
  try {
    rmSync(doomed, { recursive: true, force: true, maxRetries: 3, retryDelay: 20 });
  } catch (error) {
    warn(`${doomed} could not be removed (${(error as Error).message}). It holds only drafts.`);
  }
}

export class Outputs {
  /** Real paths. */
  private readonly claims = new Set<string>();
  private readonly values = new Map<string, unknown>();
  private readonly folders = new Map<string, string>();
  private readonly drafts: [string, Destination][] = [];
  private readonly warned = new Set<string>();
  private inputs: Map<string, string> | undefined;
  private forget: (() => void) | undefined;

  constructor(
    private readonly inputPaths: () => string[],
    private readonly signals: readonly AbortSignal[],
  ) {}

  /** Checks a name and reserves it. */
  claim(path: string, overwrite: boolean): Destination {
    this.inputs ??= new Map([...new Set(this.inputPaths())].map((input) => [identityOf(input) ?? "", input]));
    const destination = checkDestination(path, overwrite, this.inputs);
    const { real } = destination;
    if (this.claims.has(real)) throw new FileError(path, "two outputs of the run have this name.");
    if (taken.has(real)) throw new FileError(path, "another run is writing this file.");
    taken.add(real);
    this.claims.add(real);
    return destination;
  }

  /** What the first analysis of the run to ask for `key` made. */
  shared<T>(key: string, make: () => T): T {
    if (!this.values.has(key)) this.values.set(key, make());
    return this.values.get(key) as T;
  }

  /** A folder for drafts, on the file system of `destination`. Analyses share it. */
  folderFor({ path, real }: Destination): string {
    this.forget ??= beforeProcessEnds(() => this.close());
    const parent = dirname(real);
    const folder = this.folders.get(parent) ?? writing(path, () => mkdtempSync(join(parent, ".pmda-drafts-")));
    this.folders.set(parent, folder);
    return folder;
  }

  /** Takes a whole draft, for {@link publish}. */
  add(draft: string, destination: Destination): void {
    this.drafts.push([draft, destination]);
  }

  /** Throws if the run has been stopped. */
  checkSignals(): void {
    for (const signal of this.signals) if (signal.aborted) throw stopped(signal);
  }

  /** Runs `work`, without the warnings that the run has already given: an ensemble's members all give the same. */
  warningOnce<T>(work: () => T): T {
    const messages: string[] = [];
    const result = withWarningsTo((message) => messages.push(message), work);
    for (const message of messages) if (this.warned.size < this.warned.add(message).size) warn(message);
    return result;
  }

  /** Synchronous, so that no signal's handler runs in the middle of it. */
  publish(): void {
    if (this.drafts.length) this.checkSignals();
    const undoing: (() => void)[] = [];
    try {
      for (const [draft, destination] of this.drafts)
        writing(destination.path, () => moveIntoPlace(draft, destination, (step) => undoing.push(step)));
    } catch (error) {
      for (const step of undoing.reverse()) this.undo(step);
      throw error;
    }
  }

  /** Removes the drafts, and frees the names. */
  close(): void {
    for (const folder of this.folders.values()) removeFolder(folder);
    for (const real of this.claims) taken.delete(real);
    this.folders.clear();
    this.claims.clear();
    this.values.clear();
    this.drafts.length = 0;
    this.forget?.();
  }

  private undo(step: () => void): void {
    try {
      step();
    } catch (error) {
      // An old file may be in there, and nowhere else.
      warn(`An output could not be taken back (${(error as Error).message}), so the folders of drafts are kept.`);
      this.folders.clear();
    }
  }
}
