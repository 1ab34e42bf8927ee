import { getSystemErrorMap } from "node:util";
import { FileError } from "./errors.js";

/** A write that the system refused, as a typed error. */
export function writeFailure(path: string, cause: unknown): FileError {
  const { errno = 0, message } = cause as NodeJS.ErrnoException;
  return new FileError(path, `cannot be written: ${getSystemErrorMap().get(errno)?.[1] ?? message}.`, {}, { cause });
}
