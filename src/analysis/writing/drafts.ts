// The caller's side of one analysis's files: their names and drafts before the blocks run, and their ends after.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { warn, withWarningsTo } from "../../support/warn.js";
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
      this.destinations.set(frame, outputs.claim(name, options.overwrite ?? false) as Destination);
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

/** Checks a topology's name and labels, and returns what writes it with a frame's positions; nothing if another analysis does. */
export function draftTopology(
  request: Request,
  frames: Int32Array,
  outputs: Outputs,
): ((frame: number) => string) | undefined {
  const { path, options, shell } = request;
  const { members, topology, universe } = shell?.template ?? request.group;
  const content = `${topology.source} ${createHash("sha256").update(members.indices).digest("hex")}`;
  const destination = outputs.claim(path, options.overwrite ?? false, content);
  if (!destination) return undefined;
  const plain = { ...request, options: { ...options, velocities: false, forces: false } };
  const writer = outputs.warningOnce(() => new FrameWriter(subjectOf(plain, frames)));
  const draft = join(outputs.folderFor(destination), randomUUID());
  return (frame) => {
    universe.trajectory.seek(frame);
    // The blocks have said what there is to say of this frame.
    const bytes = withWarningsTo(
      () => undefined,
      () => writer.fileOf(writer.take(), { frame }),
    );
    writing(path, () => writeFileSync(draft, bytes));
    outputs.add(draft, destination);
    return path;
  };
}
