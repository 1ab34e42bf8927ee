// The measures of a path through the centres of mass of groups.
import { define, PERIODIC, requiredAtoms, UPDATING } from "./definition.js";

const TWO = { select: requiredAtoms("the first group"), select2: requiredAtoms("the second group", "2") };
const THREE = { ...TWO, select3: requiredAtoms("the third group", "3") };
const OPTIONS = { periodic: PERIODIC, updating: UPDATING };

export const distance = define({
  name: "distance",
  summary: "distance between two centres of mass",
  columns: "frame, time, distance (Å)",
  example: { flags: '--select "resid 1" --select2 "resid 35"', output: "-o distance.csv" },
  flags: { ...TWO, ...OPTIONS },
  async make(system, { select, select2, updating, ...options }) {
    const { Distance } = await import("../../analysis/distance.js");
    return new Distance(system.group(select, updating), system.group(select2, updating), options);
  },
});

export const angle = define({
  name: "angle",
  summary: "angle at the second of three centres of mass",
  columns: "frame, time, angle (degrees)",
  example: { flags: "--select :1 --select2 :18 --select3 :35", output: "-o angle.csv" },
  flags: { ...THREE, ...OPTIONS },
  async make(system, { select, select2, select3, updating, ...options }) {
    const { Angle } = await import("../../analysis/angle.js");
    const [a, b, c] = [select, select2, select3].map((text) => system.group(text, updating));
    return new Angle(a, b, c, options);
  },
});

export const dihedral = define({
  name: "dihedral",
  summary: "dihedral angle of four centres of mass",
  columns: "frame, time, dihedral (degrees)",
  example: { flags: "--select :1@C --select2 :2@N --select3 :2@CA --select4 :2@C", output: "-o phi.csv" },
  flags: { ...THREE, select4: requiredAtoms("the fourth group", "4"), ...OPTIONS },
  async make(system, { select, select2, select3, select4, updating, ...options }) {
    const { Dihedral } = await import("../../analysis/dihedral.js");
    const [a, b, c, d] = [select, select2, select3, select4].map((text) => system.group(text, updating));
    return new Dihedral(a, b, c, d, options);
  },
});
