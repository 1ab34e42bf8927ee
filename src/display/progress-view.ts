import { duration, escapeHtml, grouped, linkHtml, printable, shortNumber } from "./format.js";
import { htmlBlock } from "./table-view.js";

/** How far a run has come. Counts are frames, and times seconds. */
export interface Progress {
  readonly title: string;
  readonly done: number;
  readonly total: number;
  readonly elapsed: number;
  readonly framesPerSecond: number;
  /** Null until there is a rate to judge by. */
  readonly remaining: number | null;
  readonly workers: readonly { readonly name: string; readonly done: number; readonly total: number }[];
  /** What the run waits for, such as queued jobs. */
  readonly status?: string;
  /** The address of a cluster's dashboard. */
  readonly link?: string;
}

export type Outcome = "done" | "stopped" | "failed";

const COLORS = { running: "#2196f3", done: "#009e73", stopped: "#e69f00", failed: "#d55e00" };
const TEXT_WIDTH = 16;
/** More workers than this are drawn as a grid of short bars. */
const MOST_NAMED = 16;

const fraction = ({ done, total }: { done: number; total: number }): number =>
  total > 0 ? Math.max(0, Math.min(1, done / total)) : 0;

function facts(progress: Progress, outcome: Outcome | undefined): string {
  const { done, total, elapsed, framesPerSecond: rate, remaining, status } = progress;
  const frames = `${grouped(done)}/${grouped(total)} frames`;
  const speed = rate > 0 && rate < Infinity && `${rate < 100 ? shortNumber(rate, 2) : grouped(rate)} frames/s`;
  const parts = outcome
    ? [frames, speed, `${outcome} ${outcome === "done" ? "in" : "after"} ${duration(elapsed)}`]
    : [status, frames, speed, remaining !== null && Number.isFinite(remaining) && `${duration(remaining)} left`];
  return parts.filter(Boolean).join(" · ");
}

export function progressLine(progress: Progress, outcome?: Outcome): string {
  const filled = Math.floor(fraction(progress) * TEXT_WIDTH);
  const bar = "█".repeat(filled).padEnd(TEXT_WIDTH, "░");
  return printable(`${progress.title} ${bar} ${facts(progress, outcome)}`);
}

export function progressHtml(progress: Progress, outcome?: Outcome): string {
  const { title, link, workers } = progress;
  const color = COLORS[outcome ?? "running"];
  const bar = (part: number, width: number): string =>
    `<span style="display:inline-block;width:${width}px;height:8px;margin-right:8px;background-color:rgba(128,128,128,0.3)">` +
    `<span style="display:block;width:${(100 * part).toFixed(1)}%;height:8px;background-color:${color}"></span></span>`;
  const bars = (workers.length > 0 ? workers : [{ ...progress, name: "" }]).map((worker) => {
    const label = escapeHtml(`${worker.name} ${grouped(worker.done)}/${grouped(worker.total)}`);
    return workers.length > MOST_NAMED
      ? `<span title="${label}">${bar(fraction(worker), 48)}</span>`
      : `<div>${bar(fraction(worker), 360)}<small>${label}</small></div>`;
  });
  const dashboard = linkHtml("dashboard", link);
  const heading = `<strong>${escapeHtml(title)}</strong> ${escapeHtml(facts(progress, outcome))}${dashboard ? ` · ${dashboard}` : ""}`;
  return htmlBlock(`<div>${heading}</div>\n<div style="max-width:680px">${bars.join("\n")}</div>`);
}
