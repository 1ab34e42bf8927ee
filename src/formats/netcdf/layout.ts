// Lays out a NetCDF file with 64-bit offsets (CDF-2): the header that header.ts reads, the fixed variables, the records.
import { type Dimension, TAG, TYPE, WIDTHS } from "./header.js";

/** A number is stored in its variable's type. */
type Attributes = Readonly<Record<string, string | number>>;

export interface Definition {
  readonly name: string;
  readonly type: number;
  readonly dimensions: readonly Dimension[];
  readonly attributes?: Attributes;
  /** Text or integers that are the same for all frames. Without them, the variable is part of each frame. */
  readonly constant?: string | readonly number[];
}

const padded = (length: number): number => 4 * Math.ceil(length / 4);

function integers(...values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeInt32BE(value, 4 * i));
  return bytes;
}

function letters(text: string): Buffer {
  return Buffer.concat([Buffer.from(text)], padded(text.length));
}

function counted(text: string): Buffer[] {
  return [integers(text.length), letters(text)];
}

function list(tag: number, entries: readonly Buffer[][]): Buffer[] {
  return [integers(entries.length ? tag : 0, entries.length), ...entries.flat()];
}

function attributeList(attributes: Attributes, type: number): Buffer[] {
  const valueOf = (value: string | number): Buffer[] => {
    if (typeof value === "string") return [integers(TYPE.char), ...counted(value)];
    const bytes = Buffer.alloc(WIDTHS[type]);
    bytes[type === TYPE.float ? "writeFloatBE" : "writeDoubleBE"](value);
    return [integers(type, 1), bytes];
  };
  return list(
    TAG.attributes,
    Object.entries(attributes).map(([name, value]) => [...counted(name), ...valueOf(value)]),
  );
}

/** The bytes of a variable, or of one record of it. */
export function bytesOf({ type, dimensions }: Definition): number {
  return padded(dimensions.reduce((size, { length }) => size * (length || 1), WIDTHS[type]));
}

/** All that comes before the first frame. In a frame, the variables follow one another in the order given. */
export function netcdfHead(attributes: Attributes, definitions: readonly Definition[], nRecords: number): Buffer {
  const constants = definitions.filter(({ constant }) => constant);
  const variables = [...constants, ...definitions.filter(({ constant }) => !constant)];
  const dimensions = [...new Set(definitions.flatMap((variable) => variable.dimensions))];
  const header = (start: number): Buffer => {
    const describe = (variable: Definition): Buffer[] => {
      const place = Buffer.alloc(12);
      place.writeUInt32BE(bytesOf(variable));
      place.writeBigUInt64BE(BigInt(start), 4);
      start += bytesOf(variable);
      const ids = variable.dimensions.map((dimension) => dimensions.indexOf(dimension));
      const own = attributeList(variable.attributes ?? {}, variable.type);
      return [...counted(variable.name), integers(ids.length, ...ids), ...own, integers(variable.type), place];
    };
    return Buffer.concat([
      Buffer.from("CDF\x02"),
      integers(nRecords),
      ...list(
        TAG.dimensions,
        dimensions.map(({ name, length }) => [...counted(name), integers(length)]),
      ),
      ...attributeList(attributes, TYPE.double),
      ...list(TAG.variables, variables.map(describe)),
    ]);
  };
  const values = constants.map(({ constant = "" }) =>
    typeof constant === "string" ? letters(constant) : integers(...constant),
  );
  return Buffer.concat([header(header(0).length), ...values]);
}
