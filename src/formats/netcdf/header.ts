// The header of a classic NetCDF file (CDF-1, 2 or 5): a record count, then lists of dimensions, attributes and
// variables. Variables along the unlimited dimension are interleaved, a record of each at a time.
import { FormatError } from "../../support/errors.js";
import { Cursor } from "../binary/cursor.js";
import type { InputFile } from "../input-file.js";

export const TYPE = { char: 2, int: 4, float: 5, double: 6, int64: 10 };
/** By type; there is no type 0. */
export const WIDTHS = [0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8];
export const TAG = { dimensions: 10, variables: 11, attributes: 12 };

export interface Dimension {
  readonly name: string;
  /** Zero for the unlimited one. */
  readonly length: number;
}

/** Text, or the first of some numbers. */
type Attributes = ReadonlyMap<string, string | number>;

export interface Variable {
  readonly name: string;
  readonly dimensions: readonly Dimension[];
  readonly attributes: Attributes;
  readonly type: number;
  readonly start: number;
}

export interface NetcdfHeader {
  /** Null in a file that is being streamed. */
  readonly nRecords: number | null;
  readonly recordBytes: number;
  readonly variables: ReadonlyMap<string, Variable>;
}

export function versionOf(head: Buffer): number | undefined {
  return head.toString("latin1", 0, 3) === "CDF" && [1, 2, 5].includes(head[3]) ? head[3] : undefined;
}

export function isRecorded({ dimensions }: Variable): boolean {
  return dimensions[0]?.length === 0;
}

export function countOf(dimensions: readonly Dimension[]): number {
  return dimensions.reduce((product, { length }) => product * length, 1);
}

class HeaderParser extends Cursor {
  constructor(
    file: InputFile,
    private readonly version: number,
  ) {
    super(file);
  }

  size(): number {
    return this.version === 5 ? this.long() : this.int();
  }

  list<T>(kind: keyof typeof TAG, item: () => T): T[] {
    const [tag, count] = [this.int(), this.size()];
    if (tag !== TAG[kind] && (tag !== 0 || count !== 0)) this.fail(`the header's list of ${kind} is damaged.`);
    return this.repeat(count, kind, item);
  }

  dimension(): Dimension {
    const [name, length] = [this.name(), this.size()];
    if (length < 0) this.fail(`the dimension "${name}" claims a length of ${length}.`);
    return { name, length };
  }

  attributes(): Attributes {
    return new Map(this.list("attributes", () => [this.name(), this.value()] as const));
  }

  variable(known: readonly Dimension[]): Variable {
    const name = this.name();
    const dimension = (): Dimension => known[this.size()] ?? this.fail(`"${name}" has an unknown dimension.`);
    const dimensions = this.repeat(this.size(), "dimensions", dimension);
    const [attributes, type] = [this.attributes(), this.type()];
    // The stored size overflows for large variables, and follows from the dimensions anyway.
    this.size();
    const start = this.version === 1 ? this.int() : this.long();
    if (start < this.position) this.fail(`"${name}" claims to start at byte ${start}, within the header.`);
    return { name, dimensions, attributes, type, start };
  }

  private repeat<T>(count: number, what: string, item: () => T): T[] {
    if (count > 65536) this.fail(`the header claims ${count} ${what}. It is damaged.`);
    return Array.from({ length: this.checkCount(count, what, 4) }, item);
  }

  private name(): string {
    const length = this.size();
    const name = this.text(length);
    this.pad(length);
    return name;
  }

  private type(): number {
    const type = this.int();
    return WIDTHS[type] ? type : this.fail(`the header is damaged: there is no type ${type}.`);
  }

  private value(): string | number {
    const type = this.type();
    const length = this.size() * WIDTHS[type];
    const end = this.position + length;
    let value: string | number = "";
    if (type === TYPE.char) value = this.text(Math.min(length, 256));
    else if (length && (type === TYPE.float || type === TYPE.double)) value = this.real(WIDTHS[type]);
    else if (length && WIDTHS[type] >= 4) value = WIDTHS[type] === 4 ? this.int() : this.long();
    this.skip(end - this.position);
    this.pad(length);
    return value;
  }
}

export function readHeader(file: InputFile): NetcdfHeader {
  const version = versionOf(file.read(0, 4));
  if (!version) throw new FormatError(file.path, 'this is not a NetCDF file, which starts with "CDF" and 1, 2 or 5.');
  const parser = new HeaderParser(file, version);
  parser.skip(4);
  const nRecords = parser.size();
  const dimensions = parser.list("dimensions", () => parser.dimension());
  parser.attributes();
  const variables = parser.list("variables", () => parser.variable(dimensions));
  const recorded = variables.filter(isRecorded).sort((a, b) => a.start - b.start);
  let recordBytes = 0;
  for (const { name, dimensions, type, start } of recorded) {
    if (start !== recorded[0].start + recordBytes)
      throw new FormatError(file.path, `the header is damaged: the size of what precedes "${name}" is not its place.`);
    recordBytes += 4 * Math.ceil((countOf(dimensions.slice(1)) * WIDTHS[type]) / 4);
  }
  return {
    nRecords: nRecords < 0 ? null : nRecords,
    recordBytes,
    variables: new Map(variables.map((variable) => [variable.name, variable])),
  };
}
