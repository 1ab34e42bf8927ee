// A study as plain data: what its file holds, and all that its tables and figures are made from.

/** The phases that run in blocks. A run's value for each is the largest over its blocks. */
export const BLOCK_PHASES = ["wait", "universe", "io", "compute", "write"] as const;
export const STUDY_PHASES = [...BLOCK_PHASES, "prepare", "combine", "conclude"] as const;
export const STARTS = ["warm", "cold"] as const;

export type Phase = (typeof STUDY_PHASES)[number];
export type Start = (typeof STARTS)[number];

/** Where a study was begun. */
export interface Machine {
  readonly host: string;
  readonly processor: string;
  /** Those that the process could use. */
  readonly cores: number;
  /** In bytes. */
  readonly memory: number;
  readonly platform: string;
  /** By package. */
  readonly versions: Readonly<Record<string, string>>;
}

export interface PlannedConfiguration {
  readonly name: string;
  /** `"serial"` marks a baseline. There is one for each storage location. */
  readonly backend: string;
  readonly storage: string | null;
  readonly workersPerNode: number | null;
  readonly coresPerNode: number | null;
  readonly nThreads: number;
  readonly workers: readonly number[];
  readonly repeats: Readonly<Record<Start, number>>;
}

/** Tells one answer from another, within rounding, without keeping it. */
export interface Digest {
  readonly count: number;
  readonly weightedSum: number;
  readonly magnitude: number;
}

/** What was analysed at one storage location. */
export interface Workload {
  readonly storage: string | null;
  readonly analysis: string;
  readonly frames: number;
  /** In all groups of all analyses. */
  readonly atoms: number;
  /** Null if the answer cannot be compared. */
  readonly answer: Digest | null;
}

export interface RunRecord extends Readonly<Record<Phase, number>> {
  readonly configuration: string;
  readonly workers: number;
  readonly start: Start;
  readonly repeat: number;
  readonly total: number;
  /** Seconds that the configuration's function took to start its backend, just before this run. */
  readonly startup: number;
  readonly blocks: number;
  readonly workersUsed: number;
  readonly nodes: number;
  /** Null on other machines whose cores are not known. */
  readonly oversubscribed: boolean | null;
  /** With the serial answer; null if it cannot be compared. */
  readonly agrees: boolean | null;
  /** Of the caller. */
  readonly host: string;
}

export interface StudyRecord {
  readonly id: string;
  readonly title: string;
  readonly created: string;
  readonly machine: Machine;
  readonly configurations: readonly PlannedConfiguration[];
  readonly workloads: readonly Workload[];
  readonly runs: readonly RunRecord[];
}

export const isBaseline = ({ backend }: PlannedConfiguration): boolean => backend === "serial";

export const plannedRuns = ({ configurations }: StudyRecord): number =>
  configurations.reduce((sum, { workers, repeats }) => sum + workers.length * (repeats.warm + repeats.cold), 0);

export const runKey = (run: Pick<RunRecord, "configuration" | "workers" | "start" | "repeat">): string =>
  JSON.stringify([run.configuration, run.workers, run.start, run.repeat]);
