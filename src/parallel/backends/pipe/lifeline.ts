// A child's second thread. It ends the process when the parent's end of a pipe closes, which the system sees to however
// the parent dies. The main thread could not: it may be in an endless loop.
import { Socket } from "node:net";
import { workerData } from "node:worker_threads";
import { killGroup } from "./kill-group.js";

const end = (): void => killGroup(process.pid);
new Socket({ fd: workerData as number, readable: true, writable: false }).on("error", end).on("close", end).resume();
