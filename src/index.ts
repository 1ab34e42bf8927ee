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
