import { type Progress, progressLine } from "../../display/progress-view.js";
import type { RunOptions } from "../../parallel/run-options.js";

/** Each pause is as long as the run so far, within these bounds in seconds. */
const [SHORTEST_PAUSE, LONGEST_PAUSE] = [5, 300];

/** A terminal gets the library's bar. A batch job's log gets a line now and then, and one at the end. */
export function progressOptions(quiet = false): Pick<RunOptions, "progress" | "onProgress"> {
  if (quiet) return { progress: false };
  if (process.stderr.isTTY && process.env.TERM !== "dumb") return {};
  let due = SHORTEST_PAUSE;
  let wasDone = false;
  const onProgress = (progress: Progress): void => {
    const { done, total, elapsed } = progress;
    if (done === total ? wasDone : elapsed < due) return;
    wasDone = done === total;
    due = elapsed + Math.min(elapsed, LONGEST_PAUSE);
    process.stderr.write(`${progressLine(progress, wasDone ? "done" : undefined)}\n`);
  };
  return { onProgress };
}
