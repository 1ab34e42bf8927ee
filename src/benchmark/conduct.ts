// Makes the runs that a study still lacks, and saves after each.
import { randomUUID } from "node:crypto";
import { counted } from "../display/format.js";
import { stopSignal } from "../display/host.js";
import { stopped } from "../parallel/execute.js";
import type { RunOptions } from "../parallel/run-options.js";
import { Timing } from "../parallel/timing.js";
import { refuse } from "../support/arguments.js";
import { AbortError } from "../support/errors.js";
import { warn } from "../support/warn.js";
import { analysesIn, type Answer, answerOf, difference, digestOf } from "./answer.js";
import { withFreshBackend } from "./fresh-backend.js";
import { thisMachine } from "./machine.js";
import { measure, type Measurement } from "./measure.js";
import type { Runnable, StudyOptions, StudySubject } from "./options.js";
import { type Configured, planStudy } from "./plan.js";
import { isBaseline, type RunRecord, runKey, type Start, type StudyRecord, type Workload } from "./record.js";
import { checkSameMachine, checkSamePlan, checkSameWorkload } from "./resume.js";
import { saveStudy, storedStudy } from "./study-file.js";
import { StudyProgress } from "./study-progress.js";

/** A short run can end before all new workers have had a block. */
const MOST_WARM_UPS = 3;
const WARM_UP = "warming up";

/** A configuration at one worker count, with the repeats that are still to run. */
interface Point extends Configured, Readonly<Record<Start, readonly number[]>> {
  readonly workers: number;
}

interface Trial {
  readonly measured: Measurement;
  readonly answer: Answer | undefined;
  readonly outcome: { readonly timing: Timing };
}

/** A baseline always stays: its warm-up gives the answer that the others must match. */
function pointsLeft(plan: readonly Configured[], runs: readonly RunRecord[]): Point[] {
  const done = new Set(runs.map(runKey));
  const points = plan.flatMap(({ planned, backend }) =>
    planned.workers.map((workers) => {
      const left = (start: Start): number[] =>
        Array.from({ length: planned.repeats[start] }, (_, repeat) => repeat).filter(
          (repeat) => !done.has(runKey({ configuration: planned.name, workers, start, repeat })),
        );
      return { planned, backend, workers, warm: left("warm"), cold: left("cold") };
    }),
  );
  return points.filter(({ planned, warm, cold }) => isBaseline(planned) || warm.length + cold.length > 0);
}

const labelOf = ({ planned, workers }: Point): string =>
  isBaseline(planned) ? planned.name : `${planned.name}, ${counted(workers, "worker")}`;

class Conductor {
  private readonly machine = thisMachine();
  private readonly points: readonly Point[];
  private readonly progress: StudyProgress;
  private readonly signals: readonly AbortSignal[];
  private readonly frames: StudyOptions["frames"];
  private runnable!: Runnable;
  private reference: Answer | undefined;

  constructor(
    public record: StudyRecord,
    private readonly subject: StudySubject,
    plan: readonly Configured[],
    private readonly options: StudyOptions,
  ) {
    this.points = pointsLeft(plan, record.runs);
    const runs = this.points.reduce((sum, { warm, cold }) => sum + warm.length + Math.max(1, cold.length), 0);
    this.progress = new StudyProgress(runs, options);
    this.signals = [options.signal, stopSignal()].filter((signal) => signal !== undefined);
    const { frames } = options;
    // An iterator would be used up by the first run.
    this.frames = typeof frames === "object" && frames?.[Symbol.iterator] ? ([...frames] as number[]) : frames;
  }

  async conduct(): Promise<void> {
    try {
      for (const point of this.points) await (isBaseline(point.planned) ? this.baseline(point) : this.parallel(point));
      this.progress.close("done");
    } catch (error) {
      this.progress.close(error instanceof AbortError ? "stopped" : "failed");
      throw error;
    }
  }

  private async baseline(point: Point): Promise<void> {
    const { storage } = point.planned;
    this.checkSignals();
    this.runnable = typeof this.subject === "function" ? await this.subject(storage ?? ".") : this.subject;
    if (typeof this.runnable?.run !== "function")
      refuse("What the study's function returns", "an analysis or a collection", this.runnable);
    const first = await this.trial(point, "serial", WARM_UP);
    const workload = this.workloadOf(storage, first);
    const stored = this.record.workloads.find((known) => known.storage === storage);
    if (stored) checkSameWorkload(this.options.file as string, stored, workload);
    this.reference = stored?.answer === null ? undefined : first.answer;
    for (const repeat of point.warm) {
      const trial = await this.timedTrial(point, "serial", "warm", repeat);
      if (!stored && repeat === point.warm[0]) this.adopt(workload, trial);
      await this.keep(point, "warm", repeat, trial, 0);
    }
  }

  private workloadOf(storage: string | null, { outcome, answer }: Trial): Workload {
    const groups = analysesIn(outcome).flatMap(({ atomGroups }) => atomGroups);
    return {
      storage,
      analysis: this.progress.analysis,
      frames: Array.from(outcome.timing.blocks.array("frames") as number[]).reduce((sum, count) => sum + count),
      atoms: groups.reduce((sum, group) => sum + (group.updating ? 0 : group.length), 0),
      answer: answer ? digestOf(answer) : null,
    };
  }

  /** Only an answer that the serial backend can repeat is one to hold others to. */
  private adopt(workload: Workload, again: Trial): void {
    const change = this.reference && difference(again.answer ?? [], this.reference);
    if (change) {
      warn(`Two serial runs gave different answers (${change}), so the study cannot check its other runs.`);
      this.reference = undefined;
    }
    this.record = {
      ...this.record,
      title: this.record.title || workload.analysis,
      workloads: [...this.record.workloads, change ? { ...workload, answer: null } : workload],
    };
  }

  /** Each cold run has new workers. The last of them warms its workers up for the warm runs. */
  private async parallel(point: Point): Promise<void> {
    const colds = point.cold.length ? point.cold : [undefined];
    for (const cold of colds) {
      this.checkSignals();
      this.progress.announce(`${labelOf(point)}: starting`);
      await withFreshBackend(point, point.workers, async (backend, startup) => {
        const first = await (cold === undefined
          ? this.trial(point, backend, WARM_UP)
          : this.timedTrial(point, backend, "cold", cold));
        if (cold !== undefined) await this.keep(point, "cold", cold, first, startup);
        if (cold === colds.at(-1) && point.warm.length) await this.warmRuns(point, backend, first.measured);
      });
    }
  }

  private async warmRuns(point: Point, backend: RunOptions["backend"], latest: Measurement): Promise<void> {
    for (let i = 1; i < MOST_WARM_UPS && latest.workersUsed < Math.min(point.workers, latest.blocks); i++)
      latest = (await this.trial(point, backend, WARM_UP, false)).measured;
    for (const repeat of point.warm)
      await this.keep(point, "warm", repeat, await this.timedTrial(point, backend, "warm", repeat), 0);
  }

  private timedTrial(point: Point, backend: RunOptions["backend"], start: Start, repeat: number): Promise<Trial> {
    return this.trial(point, backend, `${start} run ${repeat + 1} of ${point.planned.repeats[start]}`);
  }

  private async trial(point: Point, backend: RunOptions["backend"], what: string, isPlanned = true): Promise<Trial> {
    const { planned, workers } = point;
    const { start, stop, step, signal } = this.options;
    this.checkSignals();
    this.progress.announce(`${labelOf(point)}: ${what}`);
    // On a cluster that is larger than this run, a later one may be given any of its workers.
    const warmsAll = what === WARM_UP && typeof point.backend === "object" && point.backend.nWorkers !== undefined;
    const nJobs = warmsAll ? undefined : workers;
    let wasFollowed = false;
    const outcome = await this.runnable.run({
      ...{ start, stop, step, frames: this.frames, signal, backend, nJobs, nThreads: planned.nThreads },
      progress: false,
      onProgress: (progress) => {
        wasFollowed = true;
        this.progress.follow(progress, isPlanned);
      },
    });
    // With options of its own, every run would be the same one under another name.
    if (!wasFollowed || !(outcome?.timing instanceof Timing))
      refuse(
        "The subject's run(options)",
        "a function that passes its options on to a run, and resolves to that run's result",
        this.runnable.run,
      );
    if (isPlanned) this.progress.finishRun();
    return {
      outcome,
      measured: measure(outcome.timing, planned, workers, this.machine),
      answer: await answerOf(outcome),
    };
  }

  private async keep(point: Point, start: Start, repeat: number, trial: Trial, startup: number): Promise<void> {
    const { planned, workers } = point;
    const change = this.reference && difference(trial.answer ?? [], this.reference);
    const isKnown = (run: RunRecord): boolean => run.configuration === planned.name && run.agrees === false;
    if (change && !this.record.runs.some(isKnown))
      warn(`The run on ${labelOf(point)} did not give the serial answer: ${change}.`);
    const run = {
      ...{ configuration: planned.name, workers, start, repeat, ...trial.measured, startup },
      agrees: this.reference ? !change : null,
      host: this.machine.host,
    };
    this.record = { ...this.record, runs: [...this.record.runs, run] };
    if (this.options.file) await saveStudy(this.options.file, this.record);
  }

  private checkSignals(): void {
    for (const signal of this.signals) if (signal.aborted) throw stopped(signal);
  }
}

export async function conductStudy(subject: StudySubject, options: StudyOptions): Promise<StudyRecord> {
  const plan = planStudy(subject, options);
  const configurations = plan.map(({ planned }) => planned);
  const machine = thisMachine();
  const { file } = options;
  const stored = file === undefined ? undefined : await storedStudy(file);
  if (file && stored) {
    checkSamePlan(file, stored, configurations);
    checkSameMachine(file, stored, machine);
  }
  const begun = stored ?? {
    ...{ id: randomUUID(), title: "", created: new Date().toISOString() },
    ...{ machine, configurations, workloads: [], runs: [] },
  };
  const conductor = new Conductor({ ...begun, title: options.title ?? begun.title }, subject, plan, options);
  await conductor.conduct();
  return conductor.record;
}
