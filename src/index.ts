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
