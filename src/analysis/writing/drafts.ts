// The caller's side of one analysis's files: their names and drafts before the blocks run, and their ends after.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { quietly, warn } from "../../support/warn.js";
import { frameFileOf, type Piece, type Plan } from "./block-writer.js";
import { type Destination, writing } from "./destination.js";
import { FrameWriter } from "./frame-writer.js";
import { joinPieces } from "./join-pieces.js";
import { hasPlaceholder, numbered, writerOf } from "./names.js";
import type { Outputs } from "./outputs.js";
import { type Request, subjectOf } from "./subject.js";

export class TrajectoryDraft {
  readonly plan: Plan;
  /** By frame for a file a frame; else just one. */
  private readonly destinations = new Map<number | undefined, Destination>();

  constructor(
    request: Request,
    frames: Int32Array,
    private readonly outputs: Outputs,
  ) {
    const { path, writer, options } = request;
    const isByFrame = hasPlaceholder(path, "frame") || (writerOf(writer).frames === "one" && frames.length > 1);
    for (const frame of isByFrame ? frames : [undefined]) {
      const name = frame === undefined ? path : numbered(path, "frame", frame);
      this.destinations.set(frame, outputs.claim(name, options.overwrite ?? false));
    }
    const subject = outputs.warningOnce(() => subjectOf(request, frames));
    const { encoder } = outputs.warningOnce(() => new FrameWriter(subject));
    const headBytes = encoder.head?.({ times: [], steps: [] }).length ?? 0;
    const [first] = this.destinations.values();
    const draft = join(outputs.folderFor(first), randomUUID());
    // A block finds its place by its first frame, which it could not if frames were repeated.
    const frameBytes = options.filter || new Set(frames).size < frames.length ? undefined : encoder.frameBytes;
    const layout = isByFrame ? "files" : frameBytes ? "inPlace" : "parts";
    this.plan = { subject, layout, draft, headBytes, frames };
    if (isByFrame || !frameBytes) return;
    writing(path, () => {
      writeFileSync(draft, "");
      truncateSync(draft, headBytes + frames.length * frameBytes);
    });
  }

  pathOf(frame: number): string {
    return this.destinationOf(frame).path;
  }

  /** Hands the whole files to the run's outputs. No piece is empty. */
  async finish(pieces: readonly Piece[]): Promise<void> {
    const { plan, outputs } = this;
    if (!pieces.length) {
      const { path } = plan.subject;
      warn(
        `The filter kept no frame, so ${path} was not written${existsSync(path) ? ": that file is an older one" : ""}.`,
      );
    } else if (plan.layout === "files") {
      for (const piece of pieces)
        for (const frame of piece.frames) outputs.add(frameFileOf(piece, frame), this.destinationOf(frame));
    } else {
      // Made again, since an ensemble's encoders would together hold hundreds of frames.
      const { encoder } = outputs.warningOnce(() => new FrameWriter(plan.subject));
      outputs.add(await joinPieces(plan, encoder, pieces, outputs), this.destinationOf(0));
    }
  }

  private destinationOf(frame: number): Destination {
    return this.destinations.get(this.plan.layout === "files" ? frame : undefined) as Destination;
  }
}

/** Writes the topology with a frame's positions, unless that has been done, and returns its path. */
type TopologyDraft = (request: Request, frame: number) => string;

function newTopologyDraft(first: Request, frames: Int32Array, outputs: Outputs): TopologyDraft {
  const { path, options } = first;
  const destination = outputs.claim(path, options.overwrite ?? false);
  const writerFor = (request: Request, shown: Int32Array): FrameWriter =>
    new FrameWriter(subjectOf({ ...request, options: { ...options, velocities: false, forces: false } }, shown));
  // Labels that do not fit are refused now.
  outputs.warningOnce(() => writerFor(first, frames));
  const draft = join(outputs.folderFor(destination), randomUUID());
  return (request, frame) => {
    if (existsSync(draft)) return path;
    request.group.universe.trajectory.seek(frame);
    const bytes = quietly(() => {
      const writer = writerFor(request, Int32Array.of(frame));
      return writer.fileOf(writer.take(), { frame });
    });
    writing(path, () => writeFileSync(draft, bytes));
    outputs.add(draft, destination);
    return path;
  };
}

/** Analyses that write the same atoms may name the same topology, as an ensemble's members do. */
export function draftTopology(request: Request, frames: Int32Array, outputs: Outputs): (frame: number) => string {
  const { members, topology } = request.shell?.template ?? request.group;
  const key = [request.path, topology.source, createHash("sha256").update(members.indices).digest("hex")].join("\0");
  const write = outputs.shared(key, () => newTopologyDraft(request, frames, outputs));
  return (frame) => write(request, frame);
}
