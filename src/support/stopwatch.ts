/** Seconds that this thread has spent reading and writing frames. A block books what it adds to them. */
export const spent = { io: 0, write: 0 };

/** Seconds on a clock that only moves forward, and that the threads and processes of one machine share. */
export function now(): number {
  const time = process.hrtime();
  return time[0] + time[1] * 1e-9;
}

export function timed<T>(phase: keyof typeof spent, work: () => T): T {
  const start = now();
  try {
    return work();
  } finally {
    spent[phase] += now() - start;
  }
}
