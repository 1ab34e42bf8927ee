import type { FrameField, FrameHeader } from "../../formats/format.js";
import type { Spans } from "../../support/spans.js";

/** What a source may use to do less. */
export interface Need {
  /** The only atoms of the spans that must be right. */
  readonly atoms?: Int32Array;
  /** The caller's own array for just `atoms`, which then ascend. The source may fill it and return it in place of its own. */
  readonly own?: Float32Array;
}

/** Random access to frames, wherever they are kept. It has no current frame, so several Universes can share one. */
export interface FrameSource {
  readonly length: number;
  /** Equal for sources whose frame i is the same moment of the same simulation, as after a transformation. */
  readonly origin: string;
  /** For summaries and messages. */
  readonly description: string;
  /** The files that the frames come from. */
  readonly paths: readonly string[];
  header(frame: number): FrameHeader;
  has(frame: number, field: FrameField): boolean;
  /**
   * x y z of all atoms, right at least for those in `spans`; null if
   * the frame lacks the field. The array is the source's own: it must not be changed, and the next call may overwrite it.
   */
  read(frame: number, field: FrameField, spans: Spans, need?: Need): Float32Array | null;
}
