import { NUMBER } from "./head.js";
import { decimalOf } from "./numbers.js";

const TIME = new RegExp(String.raw`(?:^|[\s,])t=\s*(${NUMBER})(?=[\s,]|$)`);
const STEP = /(?:^|\s)step=\s*(\d+)/;

/** The time and step that GROMACS appends to the titles of GRO and PDB frames. */
export function clockInTitle(title: string): { time?: number; step?: number } {
  const [time, step] = [TIME.exec(title), STEP.exec(title)];
  return { time: time ? decimalOf(time[1]) : undefined, step: step ? Number(step[1]) : undefined };
}
