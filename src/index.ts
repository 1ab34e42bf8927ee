export {
  AbortError,
  ArgumentError,
  BackendError,
  FileError,
  FormatError,
  MissingDataError,
  PmdaError,
  SelectionError,
  ShippingError,
} from "./support/errors.js";
export type { Cell, Dimensions, Vector } from "./support/cell.js";
export { Chart, type ChartSpec } from "./display/chart.js";
export type { Progress } from "./display/progress.js";
export { display } from "./display/views.js";
export { AtomGroup } from "./model/atom-group.js";
export type { FrameRange } from "./model/frame-range.js";
export type { CellLike, UniverseArrays } from "./model/from-arrays.js";
export type { SelectOptions } from "./model/group-query.js";
export type { OpenOptions, Paths } from "./model/open-files.js";
export type { Residue, ResidueGroup } from "./model/residue-group.js";
export type { Frame, Trajectory } from "./model/trajectory.js";
export { Universe } from "./model/universe.js";
