// The child process of unpackAndWait.
import { json } from "node:stream/consumers";
import type { Fingerprint } from "./fingerprint.js";
import { unpack } from "./unpack.js";

const { path, source } = (await json(process.stdin)) as { path: string; source: Fingerprint };
try {
  await unpack(path, source);
} catch (error) {
  process.stdout.write((error as Error).message);
  process.exitCode = 1;
}
