import type { Backend } from "./backend.js";
import { serial } from "./serial.js";
import { threads } from "./threads.js";

export const BACKENDS = { threads, serial } satisfies Record<string, Backend>;

export type BackendName = keyof typeof BACKENDS;
