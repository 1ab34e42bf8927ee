import { totalmem } from "node:os";
import { ArgumentError } from "./errors.js";

const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(3))} GB`;

/** Refuses work that cannot fit in the machine's memory, or in the job's share of it, before the system would end it. */
export function needMemory(what: string, bytes: number, advice: string): void {
  const limit = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (bytes <= limit) return;
  throw new ArgumentError(
    `${what} needs about ${gigabytes(bytes)} of memory, and there are ${gigabytes(limit)}. ${advice}`,
  );
}
