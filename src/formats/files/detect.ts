import { basename } from "node:path";
import { refuse } from "../../support/arguments.js";
import { ArgumentError, FormatError } from "../../support/errors.js";
import { didYouMean } from "../../support/near-match.js";
import type { Format } from "../format.js";
import type { InputFile } from "../input-file.js";
import { FORMATS } from "../registry.js";
import { foreignAdvice } from "./foreign.js";

const HEAD_BYTES = 65536;

function namesOf(formats: readonly Format[]): string {
  return formats.map(({ name }) => name).join(", ");
}

function withExtension(extension: string): Format[] {
  return FORMATS.filter(({ extensions }) => extensions.includes(extension));
}

/** In lower case, past .gz, a replica's number and the marks of a GROMACS backup: "nc" for "rem.NC.003.gz". */
export function extensionOf(path: string): string {
  const parts = basename(path).toLowerCase().split(".");
  return parts.findLast((part) => !/^(gz|gzip|\d+#?)$/.test(part)) ?? "";
}

/** The formats that the `format` option can mean: one by its name, or those with that extension. */
export function formatsNamed(given: string): Format[] {
  if (typeof given !== "string") refuse("format", "the name of a format", given);
  const named = FORMATS.filter(({ name }) => name === given.toUpperCase());
  const found = named.length ? named : withExtension(given.toLowerCase().replace(/^\./, ""));
  if (found.length) return found;
  const spellings = [...FORMATS.map(({ name }) => name), ...FORMATS.flatMap(({ extensions }) => extensions)];
  throw new ArgumentError(
    `There is no format "${given}".${didYouMean(given, spellings)} The formats are: ${namesOf(FORMATS)}.`,
  );
}

/** The content decides, among `allowed`. The extension breaks ties, and picks whose reader explains a failure. */
export function detectFormat(file: InputFile, allowed: readonly Format[] = FORMATS): Format {
  const head = file.read(0, HEAD_BYTES);
  const advice = foreignAdvice(head);
  if (advice) throw new FormatError(file.path, advice);
  const recognised = allowed.filter((format) => format.recognises(head));
  const candidates = recognised.length ? recognised : allowed;
  const extension = extensionOf(file.path);
  const expected = candidates.find(({ extensions }) => extensions.includes(extension));
  if (expected) return expected;
  if (recognised.length === 1 || allowed !== FORMATS) return candidates[0];
  throw new FormatError(
    file.path,
    recognised.length
      ? `its content fits several formats (${namesOf(recognised)}). Choose one with the format option.`
      : `neither its content nor its extension shows a format that pmda reads (${namesOf(FORMATS)}). ` +
          "If it is in one of them, say which with the format option.",
  );
}
