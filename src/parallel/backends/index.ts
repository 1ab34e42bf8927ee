import type { Backend } from "./backend.js";
import { processes } from "./processes.js";
import { serial } from "./serial.js";
import { threads } from "./threads.js";

export const BACKENDS = { threads, processes, serial } satisfies Record<string, Backend>;

export type BackendName = keyof typeof BACKENDS;
