import { execFile } from "node:child_process";

const PATIENCE_MS = 60_000;

/** One line of the report. pmda works without what is "missing", but not as it should with what is "broken". */
export interface Finding {
  readonly state: "ok" | "missing" | "broken";
  readonly subject: string;
  readonly detail: string;
  readonly remedy?: string;
}

export const ok = (subject: string, detail: string): Finding => ({ state: "ok", subject, detail });

export function missing(subject: string, detail: string, remedy: string): Finding {
  return { state: "missing", subject, detail, remedy };
}

export function broken(subject: string, detail: string, remedy: string): Finding {
  return { state: "broken", subject, detail, remedy };
}

/** What a program prints, or why it gave no answer. */
export function ask(program: string, ...args: string[]): Promise<{ answer: string; failure?: string }> {
  return new Promise((resolve) => {
    execFile(program, args, { timeout: PATIENCE_MS, killSignal: "SIGKILL" }, (error, stdout, stderr) => {
      const answer = stdout.trim();
      if (!error) resolve({ answer });
      else if (error.code === "ENOENT") resolve({ answer, failure: `${program} is not found` });
      else if (error.killed) resolve({ answer, failure: `${program} gave no answer in ${PATIENCE_MS / 1000} s` });
      else resolve({ answer, failure: stderr.trim().split(/\r?\n/).at(-1) || `${program} failed (${error.code})` });
    });
  });
}
