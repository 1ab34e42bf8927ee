import { type Contents, type OutputFrame, TITLE } from "../output.js";
import { Slots, type Template } from "./template.js";

/** Adds a title with the time and the step, as GROMACS's GRO and PDB frames have. Returns what fills them in. */
export function addTitle(template: Template, { hasTimes }: Contents): (bytes: Uint8Array, frame: OutputFrame) => void {
  const time = new Slots("time", { width: 16, decimals: 5 });
  const step = new Slots("step", { width: 14, decimals: 0 });
  template.text(TITLE);
  if (hasTimes) template.text(" t= ").numbers(time).text(" step= ").numbers(step);
  template.text("\n");
  return (bytes, frame) => {
    time.fill(bytes, [frame.time]);
    step.fill(bytes, [frame.step]);
  };
}
