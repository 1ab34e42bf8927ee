import { basename } from "node:path";
import type { FrameHeader } from "../formats/format.js";
import type { OpenOptions } from "../model/open-files.js";
import { chainFrames } from "../model/sources/chain.js";
import type { FileSet } from "../model/sources/file-set.js";
import { FileSource } from "../model/sources/file-source.js";
import { FormatError } from "../support/errors.js";
import { warn } from "../support/warn.js";

const MOST_NAMED = 6;

export function fewOf(items: readonly string[]): string {
  const more = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
  return items.slice(0, MOST_NAMED).join(", ") + more;
}

/** The simulations of an ensemble as their files hold them, before any sorting, and cut to the same length. */
export class Replicas {
  readonly sources: readonly FileSource[];
  readonly nFrames: number;

  /** @param nFiles For each replica, how many of the set's files are its own. */
  constructor(
    readonly set: FileSet,
    nFiles: readonly number[],
    options: OpenOptions,
  ) {
    let next = 0;
    const maps = nFiles.map((length) => {
      const files = Array.from({ length }, () => next++);
      const map = chainFrames(set, files, options);
      if (!map.fileOf.length) throw new FormatError(set.pathOf(files[0]), "this replica has no frames.");
      return map;
    });
    const lengths = maps.map(({ fileOf }) => fileOf.length);
    const [nFrames, longest] = [Math.min(...lengths), Math.max(...lengths)];
    this.nFrames = nFrames;
    this.sources = maps.map(
      ({ fileOf, frameOf, dt }) =>
        new FileSource(set, { fileOf: fileOf.subarray(0, nFrames), frameOf: frameOf.subarray(0, nFrames), dt }),
    );
    if (nFrames === longest) return;
    const shortest = lengths.flatMap((length, replica) =>
      length === nFrames ? this.pathAt(replica, nFrames - 1) : [],
    );
    warn(
      `The replicas have from ${nFrames} to ${longest} frames, so the ensemble has ${nFrames}. The shortest: ${fewOf(shortest)}.`,
    );
  }

  get count(): number {
    return this.sources.length;
  }

  header(replica: number, frame: number): FrameHeader {
    return this.sources[replica].header(frame);
  }

  /** The file that holds a replica's frame. */
  pathAt(replica: number, frame: number): string {
    return this.set.pathOf(this.sources[replica].map.fileOf[frame]);
  }

  /** An error at a frame of the ensemble, which in a chain is another frame of the file. */
  faultAt(replica: number, frame: number, reason: string): FormatError {
    const own = this.sources[replica].map.frameOf[frame];
    const note = own === frame ? "" : ` (This is frame ${frame} of the ensemble.)`;
    return new FormatError(this.pathAt(replica, frame), reason + note, { frame: own });
  }

  get description(): string {
    const [first, last] = [0, this.set.files.length - 1].map((file) => basename(this.set.pathOf(file)));
    return this.set.files.length === 1 ? first : `${first} … ${last} (${this.set.files.length} files)`;
  }
}
