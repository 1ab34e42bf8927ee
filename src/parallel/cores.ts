import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

type Read = (path: string) => string;

function readOrNothing(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The CPU time that control groups allow, in cores; Infinity without a limit. A parent group's limit holds too. */
export function cpuQuota(read: Read = readOrNothing): number {
  let cores = Infinity;
  for (const [, controllers, path] of read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    if (controllers && !controllers.split(",").includes("cpu")) continue;
    for (let group = path; ; group = posix.dirname(group)) {
      const file = (name: string): string => read(posix.join("/sys/fs/cgroup", controllers && "cpu", group, name));
      const [quota, period] = (
        controllers ? [file("cpu.cfs_quota_us"), file("cpu.cfs_period_us")] : file("cpu.max").split(" ")
      ).map(Number);
      if (quota > 0 && period > 0) cores = Math.min(cores, quota / period);
      if (group === "/") break;
    }
  }
  return cores;
}

let quota: number | undefined;

/** The cores that this process may use. Node 20 counts those that it may run on, but not a container's quota. */
export function usableCores(): number {
  quota ??= cpuQuota();
  return Math.max(1, Math.min(availableParallelism(), Math.ceil(quota)));
}
