import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { type Launch, measure, type Measurement, MissingProgram } from "./launch.js";
import type { Workload } from "./workload.js";

/** What a file in cases/ exports as `run`. */
export type BenchCase = (bench: Bench) => void | Promise<void>;

export interface Contender {
  readonly name: string;
  /** Default: 1. */
  readonly cores?: number;
  /** Fewer than the comparison's, for a slow program. */
  readonly frames?: number;
  /** In place of the comparison's, where the program rounds its output or defines the answer a little differently. */
  readonly tolerance?: number;
  launch(frames: number): Launch;
}

export interface Comparison {
  readonly title: string;
  readonly frames: number;
  /** How far an answer may be from pmda's, as a share of the largest value in pmda's. */
  readonly tolerance: number;
  /** pmda on one core comes first. The others are checked against it, and its speed against theirs. */
  readonly contenders: readonly Contender[];
  /** Before every run, such as emptying the page cache. */
  readonly before?: () => void;
}

/** A contender's runs. */
interface Entry {
  readonly contender: Contender;
  readonly frames: number;
  readonly runs: Measurement[];
  /** A program that cannot time itself is also run on one frame, to leave out its start. */
  readonly starts: Measurement[];
  error?: Error;
}

/** A program that takes longer than this is run once. */
const SLOW_SECONDS = 15;

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
export const figure = (value: number): string => String(Number(value.toPrecision(3)));

function difference(answer: readonly number[], expected: readonly number[]): number {
  if (answer.length !== expected.length || !expected.length) return Infinity;
  const largest = (values: readonly number[]): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(answer.map((value, i) => value - expected[i])) / (largest(expected) || 1);
}

const isOurs = (name: string): boolean => name.startsWith("pmda");

function middleOf(runs: readonly Measurement[]): Measurement {
  const middle = (key: "wall" | "peakMegabytes" | "seconds"): number => median(runs.map((run) => run[key] as number));
  return {
    answer: runs[0].answer,
    wall: middle("wall"),
    peakMegabytes: middle("peakMegabytes"),
    seconds: runs[0].seconds && middle("seconds"),
  };
}

export class Bench {
  /** Programs that failed or disagreed. */
  faults = 0;

  constructor(
    readonly workload: Workload,
    private readonly folder: string,
    readonly repeats: number,
    private readonly peers?: readonly string[],
  ) {}

  /** A path in the scratch folder, which is also where programs run. */
  path(name: string): string {
    return join(this.folder, name);
  }

  /** The median of each figure over the repeats. */
  measure(launch: Launch, cores = 1): Measurement {
    const runs: Measurement[] = [];
    while (this.needsMore(runs)) runs.push(this.measureOnce(launch, cores));
    return middleOf(runs);
  }

  private needsMore(runs: readonly Measurement[]): boolean {
    return !runs.length || (runs.length < this.repeats && runs[0].wall < SLOW_SECONDS);
  }

  private measureOnce(launch: Launch, cores: number, before?: () => void): Measurement {
    // The system may have dropped the file from its page cache while another program ran.
    spawnSync("cat", [this.workload.trajectory], { stdio: "ignore" });
    before?.();
    return measure(launch, cores, this.folder);
  }

  /** The programs take turns, so that a change in the machine's speed falls on all of them. */
  private race({ frames: allFrames, contenders, before }: Comparison): Entry[] {
    const isWanted = ({ name }: Contender): boolean =>
      isOurs(name) || !this.peers || this.peers.some((word) => name.toLowerCase().includes(word.toLowerCase()));
    const entries = contenders.filter(isWanted).map((contender): Entry => ({
      contender,
      frames: Math.min(contender.frames ?? allFrames, allFrames),
      runs: [],
      starts: [],
    }));
    for (let round = 0; round < Math.max(this.repeats, 1); round++) {
      for (const entry of entries.filter(({ runs, error }) => !error && this.needsMore(runs))) {
        const { contender, frames, runs, starts } = entry;
        const once = (count: number): Measurement =>
          this.measureOnce(contender.launch(count), contender.cores ?? 1, before);
        try {
          runs.push(once(frames));
          if (runs[0].seconds === undefined) starts.push(once(1));
        } catch (error) {
          entry.error = error as Error;
        }
      }
    }
    return entries;
  }

  /** Starts a Markdown table, and returns a function that prints a row of it. */
  table(title: string, ...heads: string[]): (...cells: (string | number)[]) => void {
    const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
    console.log(`\n### ${title}\n`);
    row(...heads);
    row(...heads.map(() => "---"));
    return row;
  }

  compare(comparison: Comparison): void {
    const { title, tolerance, contenders, before } = comparison;
    const row = this.table(
      title,
      "program",
      "cores",
      "frames",
      "ms a frame",
      "× pmda",
      "process, s",
      "peak MB",
      "answers differ by",
    );
    const expected = new Map<number, readonly number[]>();
    const ours = new Map<number, number>();
    for (const { contender, frames, runs, starts, error } of this.race(comparison)) {
      const { name, cores = 1 } = contender;
      if (error) {
        row(name, cores, frames, "", "", "", "", error instanceof MissingProgram ? error.message : "FAILED");
        if (error instanceof MissingProgram) continue;
        this.faults++;
        console.error(error.message);
        continue;
      }
      const { answer, wall, seconds, peakMegabytes } = middleOf(runs);
      if (!expected.has(frames))
        expected.set(
          frames,
          contender === contenders[0] ? answer : this.measureOnce(contenders[0].launch(frames), 1, before).answer,
        );
      const off = difference(answer, expected.get(frames) as number[]);
      const agrees = off <= (contender.tolerance ?? tolerance);
      if (!agrees) this.faults++;
      const perFrame = seconds === undefined ? (wall - middleOf(starts).wall) / (frames - 1) : seconds / frames;
      if (isOurs(name) && !ours.has(cores)) ours.set(cores, perFrame);
      const ratio = agrees && ours.has(cores) ? figure(perFrame / (ours.get(cores) as number)) : "";
      row(
        name,
        cores,
        frames,
        figure(1000 * perFrame),
        ratio,
        figure(wall),
        Math.round(peakMegabytes),
        (off ? off.toExponential(0) : "0") + (agrees ? "" : " DISAGREES"),
      );
    }
  }
}
