import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { FileError, PmdaError } from "../../support/errors.js";
import { didYouMean } from "../../support/near-match.js";

const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission is denied.",
  EPERM: "permission is denied.",
  EISDIR: "this is a folder, not a file.",
  ENOTDIR: "there is no such file: a part of the path is not a folder.",
  ELOOP: "its symbolic links form a loop.",
  ENAMETOOLONG: "the name is too long for a path. Give a file's path, not its content.",
  ENXIO: "this is a socket or a device, not a file.",
  EMFILE: "too many files are open in this process. Use fewer workers, or raise the limit with `ulimit -n`.",
};

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? "";
}

function whyMissing(path: string): string {
  try {
    return `there is no such file.${didYouMean(basename(path), readdirSync(dirname(path)))}`;
  } catch {
    return "there is no such file, nor can its folder be found.";
  }
}

/** What the system refused, as a typed error. */
export function readFailure(path: string, error: unknown): PmdaError {
  if (error instanceof PmdaError) return error;
  const code = errorCode(error);
  const reason = code === "ENOENT" ? whyMissing(path) : REASONS[code];
  return new FileError(path, reason ?? `it cannot be read (${(error as Error).message}).`, {}, { cause: error });
}
