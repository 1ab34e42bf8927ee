import type { AtomGroup } from "../../model/atom-group.js";
import type { Frame } from "../../model/trajectory.js";
import { refuse } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";
import { makeTable } from "../../support/table.js";
import { ParallelAnalysisBase } from "../parallel-analysis-base.js";
import { afterRun, stateOf } from "../run-state.js";
import { BlockWriter, type Piece, type Plan } from "./block-writer.js";
import { draftTopology, TrajectoryDraft } from "./drafts.js";
import { chooseWriter, hasPlaceholder, numbered, outputPath } from "./names.js";
import { checkOptionNames, checkOptionValues, type WriteOptions } from "./options.js";
import { solventShell } from "./solvent-shell.js";
import type { Request } from "./subject.js";

interface Drafts {
  readonly trajectory: TrajectoryDraft;
  readonly writeTopology?: (frame: number) => string;
}

function ofMember(request: Request, member: number | undefined): Request {
  const { path } = request;
  if (member !== undefined) return { ...request, path: numbered(path, "member", member) };
  if (hasPlaceholder(path, "member")) throw new ArgumentError(`${path}: {member} has a value only in ensemble.run().`);
  return request;
}

/**
 * Writes a group's frames to a file, in parallel blocks, and lists them in the table `frame, time, path`. The extension
 * chooses the format: .xtc, .trr, .dcd, .nc, .mdcrd, .pdb, .gro or .mol2. With `{frame}` in the name, or as an Amber
 * restart (.rst7, .ncrst), each frame gets a file. In an ensemble run the member's number goes at `{member}`, or else
 * at the end.
 *
 * The bytes are the same for any split, and files take their names only once the whole run has succeeded.
 */
export class WriteTrajectory extends ParallelAnalysisBase<void, unknown> {
  // Only these two travel to workers.
  private readonly filter: WriteOptions["filter"];
  private plan: Plan | undefined;
  readonly #trajectory: Request;
  readonly #topology: Request | undefined;
  #drafts: Drafts | undefined;

  constructor(group: AtomGroup, path: string | URL, options: WriteOptions = {}) {
    super([group]);
    checkOptionNames(options);
    const { closest, format, topology } = options;
    if ([group, closest?.solvent].some((used) => used?.updating))
      throw new ArgumentError(
        "WriteTrajectory needs the same atoms in every frame, and an updating group changes. Select without `updating`; for the solvent around a solute, see the option `closest`.",
      );
    if (closest?.solute?.updating) refuse("The solute of closest", "a group that is not updating", closest.solute);
    const file = outputPath("The path of WriteTrajectory", path);
    const writer = chooseWriter(file, format, "frames", ({ frames }) => frames !== "none");
    checkOptionValues(options, writer);
    this.filter = options.filter;
    const shell = closest === undefined ? undefined : solventShell(group, closest);
    this.#trajectory = { path: file, writer, group, shell, options: { ...options } };
    if (topology === undefined) return;
    const name = outputPath("topology", topology);
    if (hasPlaceholder(name, "frame")) refuse("topology", "one file, without {frame}", topology);
    const kind = chooseWriter(name, undefined, "a topology", ({ needs }) => needs !== undefined);
    this.#topology = { ...this.#trajectory, path: name, writer: kind };
  }

  /** The files that the last run wrote, with the topology last. */
  get paths(): readonly string[] {
    return this.results as string[];
  }

  override prepare(): void {
    const [{ member }, outputs] = [stateOf(this), afterRun(this, "outputs")];
    const trajectory = new TrajectoryDraft(ofMember(this.#trajectory, member), this.frames, outputs);
    // Members share a topology unless its name says otherwise.
    const shared = this.#topology;
    const topology = shared && hasPlaceholder(shared.path, "member") ? ofMember(shared, member) : shared;
    this.#drafts = { trajectory, writeTopology: topology && draftTopology(topology, this.frames, outputs) };
    this.plan = trajectory.plan;
  }

  singleFrame(frame: Frame, [group]: AtomGroup[]): void {
    const { filter } = this;
    const isKept: unknown = filter ? filter(group, frame) : true;
    if (typeof isKept !== "boolean") refuse("The result of filter", "true or false", isKept);
    if (isKept) this.blockWriter().write();
  }

  /** @internal */
  override reduce(none: Piece[]): Piece[] {
    return none;
  }

  /** @internal */
  override finishBlock(): Piece[] {
    return this.blockWriter().finish();
  }

  /** @internal */
  override combine(left: Piece[], right: Piece[]): Piece[] {
    return left.concat(right);
  }

  /** @internal */
  override async conclude(pieces: Piece[]): Promise<void> {
    const { trajectory, writeTopology } = this.#drafts as Drafts;
    this.#drafts = this.plan = undefined;
    await trajectory.finish(pieces);
    const [frame, time] = [pieces.flatMap(({ frames }) => frames), pieces.flatMap(({ times }) => times)];
    const path = frame.map((written) => trajectory.pathOf(written));
    this.results = [...new Set(path), ...(writeTopology && frame.length ? [writeTopology(frame[0])] : [])];
    stateOf(this).table = () => makeTable({ frame, time, path });
  }

  private blockWriter(): BlockWriter {
    return this.scratch("pmda.writer", () => new BlockWriter(this.plan as Plan));
  }
}
