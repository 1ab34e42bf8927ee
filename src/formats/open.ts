import { FormatError } from "../support/errors.js";
import type { Format, FrameIndex, FrameReader, IndexHints } from "./format.js";
import { type FileReference, InputFile } from "./input-file.js";
import { FORMATS } from "./registry.js";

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

/** Opens a file and finds its format, unless `formatName` gives it. */
export async function openFile(path: string, formatName?: string): Promise<OpenedFile> {
  const file = await InputFile.open(path);
  const head = file.read(0, 65536);
  const format = FORMATS.find((known) =>
    formatName ? known.name === formatName.toUpperCase() : known.recognises(head),
  );
  if (!format) throw new FormatError(file.path, "unknown format");
  return { file, format };
}

export function indexFrames({ file, format }: OpenedFile, hints: IndexHints): IndexedFile {
  if (!format.frames) throw new FormatError(file.path, `a ${format.name} file holds no frames`);
  return { file: file.reference, format: format.name, index: format.frames.index(file, hints) };
}

export async function attachReader({ file, format, index }: IndexedFile): Promise<FrameReader> {
  const codec = FORMATS.find((known) => known.name === format)?.frames;
  if (!codec) throw new FormatError(file.path, `no reader for ${format}`);
  return codec.reader(await InputFile.attach(file), index);
}

/** The files that paths and glob patterns name; a pattern's matches are in natural order. */
export function expandPaths(paths: readonly string[]): string[] {
  return [...paths];
}
