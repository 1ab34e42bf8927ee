// Work that must be done even if the process ends first: by process.exit(), an uncaught error, Ctrl-C or a kill.

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const duties = new Set<() => void>();

function performAll(): void {
  for (const duty of [...duties]) duty();
}

/** A listener takes away a signal's power to end the process, so this one gives it back unless another listens too. */
function onSignal(signal: NodeJS.Signals): void {
  // Off during this signal, so that other listeners that defer in the same way do not count it.
  process.off(signal, onSignal);
  if (process.listenerCount(signal)) return process.nextTick(listen);
  performAll();
  process.kill(process.pid, signal);
}

function listen(): void {
  process.off("exit", performAll);
  for (const signal of SIGNALS) process.off(signal, onSignal);
  if (!duties.size) return;
  process.on("exit", performAll);
  // First, to count the listeners that are for one time only.
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
}

/** Has the synchronous `duty` done if the process ends before the returned function is called. */
export function beforeProcessEnds(duty: () => void): () => void {
  duties.add(duty);
  listen();
  return () => {
    if (duties.delete(duty) && !duties.size) listen();
  };
}
