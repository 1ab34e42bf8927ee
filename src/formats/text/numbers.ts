// Numbers straight from bytes. Each parser ignores blanks around the number and returns NaN for anything else.
const [SPACE, PLUS, MINUS, POINT, ZERO] = [32, 43, 45, 46, 48];
const POWERS_OF_TEN = Float64Array.from({ length: 309 }, (_, power) => Number(`1e${power}`));
/** By table and not by branch: the first minus sign late in a file would throw the compiled code away. */
const SIGNS = Int8Array.from({ length: 256 }, (_, byte) => Number(byte === PLUS) - Number(byte === MINUS));
const LARGEST_FLOAT32 = 3.4e38;
const LARGEST_INT32 = 2 ** 31 - 1;

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

export function isLetter(byte: number): boolean {
  return (byte | 32) >= 97 && (byte | 32) <= 122;
}

/** A whole number of any size that a double holds. */
function parseWhole(bytes: Uint8Array, start: number, end: number): number {
  while (start < end && bytes[start] <= SPACE) start++;
  while (start < end && bytes[end - 1] <= SPACE) end--;
  const sign = SIGNS[bytes[start]];
  start += sign & 1;
  if (start >= end) return NaN;
  let value = 0;
  for (; start < end; start++) {
    const digit = bytes[start] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return (sign | 1) * value + 0;
}

/** A whole number that fits 32 bits. */
export function parseInteger(bytes: Uint8Array, start: number, end: number): number {
  const value = parseWhole(bytes, start, end);
  return Math.abs(value) <= LARGEST_INT32 ? value : NaN;
}

/** A decimal number within float32's range, with an optional exponent after E or Fortran's D. */
export function parseDecimal(bytes: Uint8Array, start: number, end: number): number {
  while (start < end && bytes[start] === SPACE) start++;
  const sign = SIGNS[bytes[start]];
  start += sign & 1;
  let mantissa = 0;
  let point = -1;
  let at = start;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) mantissa = mantissa * 10 + digit;
    else if (digit === POINT - ZERO && point < 0) point = at;
    else break;
  }
  if (at - start < (point < 0 ? 1 : 2)) return NaN;
  let decimals = point < 0 ? 0 : at - point - 1;
  if (at < end) decimals -= parseExponent(bytes, at, end);
  const value = decimals >= 0 ? mantissa / POWERS_OF_TEN[Math.min(decimals, 308)] : mantissa * POWERS_OF_TEN[-decimals];
  if (!(value <= LARGEST_FLOAT32)) return NaN;
  return (sign | 1) * value;
}

function parseExponent(bytes: Uint8Array, start: number, end: number): number {
  const letter = bytes[start] | 32;
  if (letter === 100 || letter === 101) return bytes[start + 1] > SPACE ? parseWhole(bytes, start + 1, end) : NaN;
  for (; start < end; start++) if (bytes[start] !== SPACE) return NaN;
  return 0;
}

/** The same rules for text that is a string already. */
export function decimalOf(text: string): number {
  return parseDecimal(Buffer.from(text), 0, Buffer.byteLength(text));
}
