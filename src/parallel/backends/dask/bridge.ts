import { PassThrough, type Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { AbortError, BackendError } from "../../../support/errors.js";
import type { BlockJob, BlockMessage } from "../../block-job.js";
import { decode } from "../pipe/encoding.js";
import { type Body, FrameWriter, readFrames } from "../pipe/frames.js";
import { type Ending, PipedProcess } from "../pipe/piped-process.js";
import { jobFrame } from "../pipe/protocol.js";
import { SentAssets } from "../pipe/sent-assets.js";
import type { ClusterState, FromBridge, Opened, OpenRequest, TaskDone, ToBridge } from "./protocol.js";

const MAIN = fileURLToPath(new URL("python/main.py", import.meta.url));
/** Longer than the bridge gives itself to release a cluster. */
const CLOSE_MS = 70_000;
const STDERR_LINES = 8;

const GREETING = "\0pmda bridge\0";

type Listener = (message: BlockMessage, started: number | null) => void;

function explain(python: string, { how, stderr, error }: Ending): string {
  if (error)
    return `Dask needs Python, and ${python} cannot be run (${error.code}). Name a Python that has Dask in the option \`python\` or in PMDA_PYTHON.`;
  const lastLines = stderr.trim().split("\n").slice(-STDERR_LINES).join("\n");
  return `The Python that talks to Dask (${python}) has ended: ${how}.\n${lastLines}`.trim();
}

/** Skips what a wrapper script, or Python's own start, prints before the bridge's first frame. */
function afterGreeting(stdout: Readable | undefined): Readable {
  const frames = new PassThrough();
  let seen = Buffer.alloc(0);
  stdout?.on("data", function skip(piece: Buffer) {
    seen = Buffer.concat([seen.subarray(-GREETING.length), piece]);
    const at = seen.indexOf(GREETING);
    if (at < 0) return;
    frames.write(seen.subarray(at + GREETING.length));
    stdout.off("data", skip).pipe(frames);
  });
  return frames;
}

/** The Python process that holds a Dask client. It releases what it started when its stdin closes, or this process ends. */
export class Bridge {
  state: ClusterState = { kind: "state", workers: 0, threads: 0, waiting: null };
  /** Why it cannot be used any more. */
  failure: string | undefined;
  readonly stateListeners = new Set<() => void>();
  private readonly process: PipedProcess;
  private readonly writer: FrameWriter<ToBridge>;
  private readonly assets: SentAssets;
  private readonly tasks = new Map<number, { listen: Listener; end(done: TaskDone): void }>();
  private settleOpening: ((opened?: Opened) => void) | undefined;
  private nextTask = 0;

  constructor(python: string) {
    // -B: the package's folder is no place for Python's caches.
    this.process = new PipedProcess(python, ["-B", MAIN], ["pipe", "pipe", "pipe"]);
    this.writer = new FrameWriter(this.process.pipe(0) ?? new PassThrough());
    this.assets = new SentAssets(this.writer);
    readFrames<FromBridge>(afterGreeting(this.process.pipe(1)), (head, body) => this.receive(head, body));
    void this.process.ended.then((ending) => this.fail(explain(python, ending)));
  }

  async open(request: OpenRequest, signal?: AbortSignal): Promise<Opened> {
    const giveUp = (): void => this.fail("The start of the Dask cluster was stopped.");
    const opening = new Promise<Opened | undefined>((resolve) => (this.settleOpening = resolve));
    this.writer.send(request);
    signal?.addEventListener("abort", giveUp);
    if (signal?.aborted) giveUp();
    const opened = await this.process.hold(opening);
    signal?.removeEventListener("abort", giveUp);
    if (opened) return opened;
    if (signal?.aborted) throw new AbortError(this.failure as string);
    await this.close();
    throw new BackendError(this.failure as string);
  }

  /** Resolves when Dask has run the job, has given it up, or has stopped it. */
  async submit(job: BlockJob, run: string, listen: Listener): Promise<TaskDone> {
    const task = this.nextTask++;
    if (this.failure) return { kind: "done", task, problem: this.failure };
    const release = this.assets.provide(job.assets);
    try {
      const [head, body] = jobFrame(job);
      this.writer.send({ kind: "job", task, run, job: head }, body);
      return await this.process.hold(new Promise((end) => this.tasks.set(task, { listen, end })));
    } finally {
      this.tasks.delete(task);
      release();
    }
  }

  stop(run: string): void {
    this.writer.send({ kind: "stop", run });
  }

  async close(): Promise<void> {
    this.fail("This DaskBackend has been closed.");
    const patience = setTimeout(() => this.process.kill(), CLOSE_MS);
    await this.process.hold(this.process.ended);
    clearTimeout(patience);
  }

  private fail(reason: string): void {
    const problem = (this.failure ??= reason);
    this.process.pipe(0)?.destroy();
    this.settleOpening?.();
    for (const [task, { end }] of this.tasks) end({ kind: "done", task, problem });
  }

  private receive(head: FromBridge, body: Body): void {
    if (head.kind === "message") this.tasks.get(head.task)?.listen(decode(body) as BlockMessage, head.started);
    else if (head.kind === "done") this.tasks.get(head.task)?.end(head);
    else if (head.kind === "opened") this.settleOpening?.(head);
    else if (head.kind === "failed") this.fail(head.text);
    else {
      this.state = head;
      for (const listener of this.stateListeners) listener();
    }
  }
}
