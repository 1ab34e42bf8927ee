// Checks the options of a DaskBackend, and makes of them the bridge's first frame.
import { accessSync, readFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../../../formats/files/cache.js";
import { checkOptions, positiveNumber, refuse, wholeNumber } from "../../../support/arguments.js";
import { ArgumentError, FileError } from "../../../support/errors.js";
import { usableCores } from "../../cores.js";
import { ATTEMPTS, STOP_GRACE_MS } from "../lanes.js";
import { CHILD_MAIN } from "../pipe/child.js";
import { encodingVersion } from "../pipe/encoding.js";
import type {
  DaskCertificates,
  DaskConnectOptions,
  DaskLocalOptions,
  DaskOptions,
  DaskSlurmOptions,
} from "./options.js";
import type { OpenRequest } from "./protocol.js";

const COMMON = ["python", "node", "pmda", "timeout", "security"] as const;
const PACKAGE = fileURLToPath(new URL("../../../../../", import.meta.url));

function text(name: string, value: unknown): string {
  return typeof value === "string" && value && !value.includes("\0")
    ? value
    : refuse(name, "a non-empty string", value);
}

export function pythonOf({ python }: DaskOptions): string {
  if (python !== undefined) return text("python", python);
  return process.env.PMDA_PYTHON || (process.platform === "win32" ? "python" : "python3");
}

function certificates(given: DaskCertificates): Record<string, string> {
  checkOptions("security", given, ["caFile", "cert", "key"]);
  const names = given.key === undefined ? (["caFile", "cert"] as const) : (["caFile", "cert", "key"] as const);
  const readable = (name: keyof DaskCertificates): string => {
    const path = resolve(text(`security.${name}`, given[name]));
    try {
      accessSync(path);
    } catch (cause) {
      throw new FileError(path, `there is no such file for security.${name}.`, {}, { cause });
    }
    return path;
  };
  return Object.fromEntries(names.map((name) => [name, readable(name)]));
}

function request(how: OpenRequest["how"], options: DaskLocalOptions): OpenRequest {
  const { node, pmda = PACKAGE, timeout = 10, security } = options;
  const isFlag = typeof security === "boolean" && how !== "connect";
  return {
    how,
    timeout: positiveNumber("timeout", timeout),
    security: isFlag || security === undefined ? security : certificates(security as DaskCertificates),
    setup: {
      nodes: node === undefined ? [process.execPath, "node"] : [text("node", node)],
      pmda: text("pmda", pmda),
      childMain: relative(PACKAGE, CHILD_MAIN).replaceAll(sep, "/"),
      version: JSON.parse(readFileSync(join(PACKAGE, "package.json"), "utf8")).version,
      encoding: encodingVersion(),
      attempts: ATTEMPTS,
      stopGrace: STOP_GRACE_MS / 1000,
    },
  };
}

export function connectRequest(
  address: unknown,
  options: DaskConnectOptions & { schedulerFile?: string },
): OpenRequest {
  if (address !== undefined) {
    checkOptions("DaskBackend.connect", options, COMMON);
    return { ...request("connect", options), address: text("The scheduler's address", address) };
  }
  checkOptions("DaskBackend.connect", options, ["schedulerFile", ...COMMON]);
  if (options.schedulerFile === undefined)
    throw new ArgumentError('DaskBackend.connect needs an address such as "tcp://host:8786", or { schedulerFile }.');
  return { ...request("connect", options), schedulerFile: resolve(text("schedulerFile", options.schedulerFile)) };
}

export function localRequest(options: DaskLocalOptions): OpenRequest {
  checkOptions("DaskBackend.local", options, ["workers", "threadsPerWorker", ...COMMON]);
  const threadsPerWorker = wholeNumber("threadsPerWorker", options.threadsPerWorker ?? 1, 1, 1024);
  const workers = options.workers ?? Math.max(1, Math.floor(usableCores() / threadsPerWorker));
  return { ...request("local", options), threadsPerWorker, workers: wholeNumber("workers", workers, 1, 1024) };
}

function inSnakeCase(options: object): Record<string, unknown> {
  const entries = Object.entries(options).map(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
    return [name, name === "scheduler_options" && value ? inSnakeCase(value) : value];
  });
  return Object.fromEntries(entries);
}

export function slurmRequest(options: DaskSlurmOptions): OpenRequest {
  checkOptions("DaskBackend.slurm", options, Object.keys(options ?? {}));
  const { jobs, adapt, host, workerPython } = options;
  const own: string[] = [...COMMON, "jobs", "adapt", "host", "workerPython"];
  const passedOn = inSnakeCase(Object.fromEntries(Object.entries(options).filter(([key]) => !own.includes(key))));
  const sizes = Object.entries({ jobs, adapt, nWorkers: passedOn.n_workers }).filter(([, size]) => size !== undefined);
  if (sizes.length > 1) throw new ArgumentError(`Give ${sizes.map(([name]) => name).join(" or ")}, but only one.`);
  if (adapt !== undefined) {
    checkOptions("adapt", adapt, ["minimumJobs", "maximumJobs"]);
    wholeNumber("adapt.minimumJobs", adapt.minimumJobs ?? 0, 0, wholeNumber("adapt.maximumJobs", adapt.maximumJobs));
  }
  const { n_workers: nWorkers, ...rest } = passedOn;
  return {
    ...request("slurm", options),
    jobs: wholeNumber("jobs", jobs ?? 1),
    nWorkers: nWorkers === undefined ? undefined : wholeNumber("nWorkers", nWorkers),
    adapt,
    host: host === undefined ? undefined : text("host", host),
    folder: join(cacheFolder(), "dask"),
    options: { ...rest, python: workerPython === undefined ? undefined : text("workerPython", workerPython) },
  };
}
