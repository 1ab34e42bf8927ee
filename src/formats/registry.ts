import type { Format } from "./format.js";
import { XTC } from "./xtc.js";

export const FORMATS: readonly Format[] = [
  // One format a line.
  XTC,
];
