import { inspect } from "node:util";

const LONGEST_VALUE = 80;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** Spells out control characters, which would break a line or steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Thousands apart: 12,345. Not `toLocaleString`, whose first call takes longer than a short run. */
export function grouped(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rounded to `digits` significant digits, but never in its whole part. */
export function shortNumber(value: number, digits = 6): string {
  if (Number.isInteger(value) || !Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4) return Number(value.toPrecision(digits)).toExponential();
  return size >= 10 ** digits ? value.toFixed(0) : String(Number(value.toPrecision(digits)));
}

export function duration(seconds: number): string {
  if (seconds < 0.9995) return `${shortNumber(seconds * 1000, seconds < 0.1 ? 2 : 3)} ms`;
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** One value of a table, on one short line. */
export function valueText(value: unknown): string {
  if (typeof value === "number") return shortNumber(value);
  const text = printable(typeof value === "string" ? value : compoundText(value));
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE - 1)}…` : text;
}

function compoundText(value: unknown): string {
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && "length" in value))
    return inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 4, customInspect: false });
  const list = value as ArrayLike<unknown>;
  const head = Array.from({ length: Math.min(list.length, 4) }, (_, i) =>
    typeof list[i] === "number" ? shortNumber(list[i]) : inspect(list[i], { depth: 0, breakLength: Infinity }),
  );
  return `[${head.join(", ")}${list.length > head.length ? `, … ${grouped(list.length)} in all` : ""}]`;
}

/** Undefined unless `address` is that of a web page. */
export function linkHtml(text: string, address: string | undefined): string | undefined {
  return address && /^https?:\/\//.test(address)
    ? `<a href="${escapeHtml(address)}">${escapeHtml(text)}</a>`
    : undefined;
}
