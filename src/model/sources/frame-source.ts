import type { FrameField, FrameHeader } from "../../formats/format.js";
import type { Spans } from "../../support/spans.js";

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
   * x y z of all atoms, right at least for those in `spans`, or only for `atoms` if that lists some of them; null if
   * the frame lacks the field. The array is the source's own: it must not be changed, and the next call may overwrite it.
   */
  read(frame: number, field: FrameField, spans: Spans, atoms?: Int32Array): Float32Array | null;
}
