import type { FrameField } from "../../formats/format.js";
import type { Cell } from "../../support/cell.js";
import type { BondGraph } from "../bond-graph.js";
import type { Topology } from "../topology.js";

/** What a selection is evaluated against. Only a selection that depends on the frame reads `cell` or `vectors`. */
export interface SelectionContext {
  readonly topology: Topology;
  /** Null too where periodic images are not wanted. */
  readonly cell: Cell | null;
  /** The current frame's, flat. The array is not changed by a later call. */
  vectors(field: FrameField, indices: Int32Array): Float32Array;
  bonds(): BondGraph;
  group(name: string): Int32Array | undefined;
}
