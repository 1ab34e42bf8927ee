/** Kills a process, with all that it started if it leads a process group. It may have ended already. */
export function killGroup(pid: number): void {
  for (const target of [-pid, pid]) {
    try {
      return void process.kill(target, "SIGKILL");
    } catch {
      // There is no such group or process.
    }
  }
}
