import { SelectionError } from "../../support/errors.js";

/** How deep brackets and keywords that take a selection may nest. */
export const MAX_DEPTH = 200;

const CONTEXT = 40;

/** An error that quotes the text around `at` and underlines `length` characters from there. */
export function syntaxError(text: string, at: number, length: number, reason: string): SelectionError {
  const underlined = Math.max(1, Math.min(length, CONTEXT));
  const [start, end] = [Math.max(0, at - CONTEXT), at + underlined + CONTEXT];
  const before = (start > 0 ? "…" : "") + text.slice(start, at);
  const line = `${before}${text.slice(at, end)}${end < text.length ? "…" : ""}`.replace(/[\s\p{Cc}]/gu, " ");
  return new SelectionError(
    `${reason}\n  ${line}\n  ${" ".repeat(before.length)}${"^".repeat(underlined)} character ${at + 1}`,
  );
}

/** A piece of a selection, short enough for a message. */
export function excerpt(text: string): string {
  return `"${text.length > CONTEXT ? `${text.slice(0, CONTEXT)}…` : text}"`;
}
