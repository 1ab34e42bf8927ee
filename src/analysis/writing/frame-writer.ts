// Turns a Universe's current frame into a format's bytes.
import type { FrameField } from "../../formats/format.js";
import { type Contents, type Encoder, type OutputFrame, Unwritable } from "../../formats/output.js";
import { isUpright, rotateVectors, setUpright } from "../../geometry/orientation.js";
import type { AtomGroup } from "../../model/atom-group.js";
import { describeAtom } from "../../model/guess/identify.js";
import { Members } from "../../model/members.js";
import type { Cell } from "../../support/cell.js";
import { FileError, type Place } from "../../support/errors.js";
import { timed } from "../../support/stopwatch.js";
import { warn } from "../../support/warn.js";
import { writerOf } from "./names.js";
import { fillShell, type SolventShell } from "./solvent-shell.js";

/** What is written, and how. Plain data and groups. */
export interface Subject {
  /** For messages. */
  readonly path: string;
  readonly writer: string;
  readonly contents: Contents;
  readonly group: AtomGroup;
  readonly shell?: SolventShell;
  readonly withCell: boolean;
  /** Whether frames turn so that their cells are upright. */
  readonly rotate: boolean;
}

const ROTATED =
  "The cell does not have a along x and b in the xy plane, as the format requires, so frames are written rotated to make it so. Distances and angles are unchanged.";
const NOT_ROTATED =
  "The frames are written as they are, as after a fit, with a cell that does not have a along x and b in the xy plane.";
const WAYS_OUT = "Pass { cell: false } to leave the cell out, or { rotate: true } to turn the frames back.";

export class FrameWriter {
  readonly encoder: Encoder;
  private members: Members;
  private readonly buffers: Partial<Record<FrameField, Float32Array>> = {};
  private tail: Uint8Array | undefined;
  private hasWarned = false;

  constructor(private readonly subject: Subject) {
    this.members = subject.group.members;
    this.encoder = this.explained({}, () => writerOf(subject.writer).encoder(subject.contents));
  }

  /** The current frame, valid until the next call. */
  take(): OutputFrame {
    const { group, shell, contents, withCell } = this.subject;
    const { current, plainCell, source } = group.universe.trajectory;
    if (shell) {
      const indices = group.members.indices.slice();
      fillShell(shell, current.cell, indices);
      this.members = new Members(indices);
    }
    const { step = current.frame, state } = source.header(current.frame);
    const positions = this.gather("positions");
    const velocities = contents.velocities ? this.gather("velocities") : undefined;
    const forces = contents.forces ? this.gather("forces") : undefined;
    const cell = withCell && plainCell ? this.orient(plainCell) : null;
    const time = contents.hasTimes ? current.time : 0;
    return { frame: current.frame, time, step, state, cell, positions, velocities, forces };
  }

  /** The bytes of a frame at a place in its file, valid until the next call. `where` goes into an error. */
  encode(frame: OutputFrame, place: number, where: Place = {}): Uint8Array {
    const { contents, writer } = this.subject;
    return this.explained(where, () =>
      timed("write", () => {
        if (frame.cell && !contents.cell && !writerOf(writer).can?.includes("vectors"))
          throw new Unwritable(
            "the frame has a cell, unlike the first and the last. Pass { cell: false } to leave it out.",
          );
        const bytes = this.encoder.encode(frame);
        this.encoder.number?.(bytes, place);
        return bytes;
      }),
    );
  }

  /** A whole file of one frame. */
  fileOf(frame: OutputFrame, where?: Place): Buffer {
    const head = this.encoder.head?.({ times: [frame.time], steps: [frame.step] });
    const parts = [head, this.encode(frame, 0, where), (this.tail ??= this.encoder.tail?.())];
    return Buffer.concat(parts.filter((part) => part !== undefined));
  }

  private gather(field: FrameField): Float32Array {
    const { members } = this;
    const out = (this.buffers[field] ??= new Float32Array(3 * members.indices.length));
    return members.gather(this.subject.group.universe.trajectory.vectors(field, members.spans), out);
  }

  /** The cell to write. Turns the gathered vectors with it. */
  private orient(cell: Cell): Cell {
    if (isUpright(cell)) return cell;
    if (!this.hasWarned) warn(this.subject.rotate ? ROTATED : `${NOT_ROTATED} ${this.consequence()} ${WAYS_OUT}`);
    this.hasWarned = true;
    if (!this.subject.rotate) return cell;
    const upright = setUpright(cell);
    for (const values of Object.values(this.buffers)) rotateVectors(values, upright.rotation);
    return upright.cell;
  }

  private consequence(): string {
    const { name, can } = writerOf(this.subject.writer);
    return can?.includes("vectors")
      ? `${name} keeps its vectors, and pmda reads them, but other programs will get periodic distances wrong.`
      : `${name} keeps only its lengths and angles, so periodic distances in the file will be wrong.`;
  }

  private explained<T>(where: Place, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unwritable)) throw error;
      const { path, group } = this.subject;
      const atom =
        error.atom === undefined ? "" : `${describeAtom(group.topology.data, this.members.indices[error.atom])}: `;
      throw new FileError(path, atom + error.message, where);
    }
  }
}
