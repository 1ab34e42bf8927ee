import { FormatError } from "../support/errors.js";
import { warn } from "../support/warn.js";
import { detectFormat, formatsNamed } from "./files/detect.js";
import { cachedIndex, type Indexing } from "./files/index-cache.js";
import type { Format, FrameCodec, FrameIndex, FrameReader, IndexHints } from "./format.js";
import { type FileReference, InputFile } from "./input-file.js";

export { expandPaths } from "./files/paths.js";

export interface OpenedFile {
  readonly file: InputFile;
  readonly format: Format;
}

/** An indexed trajectory file as plain data, which is all that a worker needs to read its frames. */
export interface IndexedFile {
  readonly file: FileReference;
  readonly format: string;
  readonly index: FrameIndex;
}

function codecOf(format: Format, path: string): FrameCodec {
  if (format.frames) return format.frames;
  throw new FormatError(path, `a ${format.name} file holds no coordinates. Give it as the topology.`);
}

function indexing({ file, format }: OpenedFile, hints: IndexHints): Indexing {
  const codec = codecOf(format, file.path);
  return cachedIndex(file, [format.name, hints], () => codec.index(file, hints));
}

/** Part of a structure can pass for a whole one, so one that breaks off is sound only if a second frame follows it. */
function mayLackAtoms(opened: OpenedFile): boolean {
  const { file, format } = opened;
  if (!file.reference.cutShort || !format.readTopology) return false;
  return !format.frames || indexing(opened, {}).index.nFrames < 2;
}

/** Opens a file and finds its format, unless `formatName` gives it. */
export async function openFile(path: string, formatName?: string): Promise<OpenedFile> {
  const allowed = formatName === undefined ? undefined : formatsNamed(formatName);
  const file = await InputFile.open(path);
  const opened = { file, format: detectFormat(file, allowed) };
  if (mayLackAtoms(opened))
    throw new FormatError(file.path, "its gzip data break off, so atoms may be missing. Copy the file again.");
  return opened;
}

export function indexFrames(opened: OpenedFile, hints: IndexHints): IndexedFile {
  const { file, format } = opened;
  const { index, warnings } = indexing(opened, hints);
  for (const message of warnings) warn(message);
  if (file.reference.cutShort && !warnings.length)
    warn(`${file.path}: its gzip data are cut short. Using the ${index.nFrames} whole frames before the break.`);
  return { file: file.reference, format: format.name, index };
}

export async function attachReader({ file, format, index }: IndexedFile): Promise<FrameReader> {
  return codecOf(formatsNamed(format)[0], file.path).reader(await InputFile.attach(file), index);
}
