import { currentHost, type Bundle, type Host } from "./host.js";
import { progressHtml, progressLine, type Outcome, type Progress } from "./progress-view.js";

export type { Outcome, Progress };

export interface ProgressDisplay {
  /** May be called at any rate. */
  update(progress: Progress): void;
  close(progress: Progress, outcome: Outcome): void;
}

type Draw = (progress: Progress, outcome?: Outcome) => void;

/** The part of a terminal's stream that a bar needs. */
export interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const REDRAW_MS = 200;
export const CLEAR_LINE = "\r\x1b[2K";

/** One output that is updated in place in a notebook, one line of stderr in a terminal, and nothing when piped. */
export function openProgress(terminal?: Terminal): ProgressDisplay {
  const host = currentHost();
  if (host) return throttled(inNotebook(host), 0);
  const stream = terminal ?? process.stderr;
  if (stream.isTTY && process.env.TERM !== "dumb") return throttled(inTerminal(stream), REDRAW_MS);
  return { update() {}, close() {} };
}

function inNotebook(host: Host): Draw {
  let replace: ((bundle: Bundle) => void) | undefined;
  return (progress, outcome) => {
    const bundle = { "text/html": progressHtml(progress, outcome), "text/plain": progressLine(progress, outcome) };
    if (replace) replace(bundle);
    else replace = host.showLive(bundle);
  };
}

/** A run that ends before its first drawing leaves no line. */
function inTerminal(terminal: Terminal): Draw {
  let drawn = false;
  return (progress, outcome) => {
    if (outcome && !drawn) return;
    drawn = true;
    // A line that wrapped could not be cleared.
    const line = progressLine(progress, outcome).slice(0, (terminal.columns || 80) - 1);
    terminal.write(`${CLEAR_LINE}${line}${outcome ? "\n" : "\r"}`);
  };
}

/** Draws in the call when it is due, as a serial run may not yield to timers; a timer draws the last of a burst. */
function throttled(draw: Draw, firstDelay: number): ProgressDisplay {
  let due = performance.now() + firstDelay;
  let latest: Progress;
  let timer: NodeJS.Timeout | undefined;
  let closed = false;
  const drawLatest = (outcome?: Outcome): void => {
    clearTimeout(timer);
    timer = undefined;
    due = performance.now() + REDRAW_MS;
    draw(latest, outcome);
  };
  return {
    update(progress) {
      if (closed) return;
      latest = progress;
      const early = due - performance.now();
      if (early <= 0) drawLatest();
      else timer ??= setTimeout(drawLatest, early).unref();
    },
    close(progress, outcome) {
      if (closed) return;
      closed = true;
      latest = progress;
      drawLatest(outcome);
    },
  };
}
