// The analyses of one group's shape.
import { refuse } from "../../support/arguments.js";
import { choice, kind, text, toggle } from "../flags.js";
import { atoms, define, PERIODIC, requiredAtoms, UPDATING } from "./definition.js";

const namedAtoms = kind((words, name) => {
  const groups = words.map((word) => /^([^=]+)=(.+)$/s.exec(word)?.slice(1) ?? refuse(name, "NAME=ATOMS", word));
  return new Set(groups.map(([key]) => key)).size === groups.length ? groups : refuse(name, "named apart", words);
});

export const rmsd = define({
  name: "rmsd",
  summary: "deviation from a reference structure",
  columns: "frame, time, rmsd (Å), and one for each --group",
  example: { flags: '--select "name CA"', output: "-o rmsd.csv --plot rmsd.svg" },
  flags: {
    select: requiredAtoms("the atoms to superpose and measure"),
    superposition: toggle("--no-superposition", "measure them where they are, as is done after --fit"),
    weights: choice("--weights <kind>", ["mass"], "weigh the atoms (default: equally)"),
    groups: namedAtoms("--group <name=atoms...>", "more atoms to measure after the same superposition"),
    refSelect: text("--ref-select <atoms>", "the matching atoms of --ref, if --select does not find them", {
      needs: ["ref"],
    }),
  },
  async make(system, { select, refSelect, groups = [], ...options }) {
    const { RMSD } = await import("../../analysis/rmsd.js");
    const more = groups.map(([name, own]) => [name, { group: system.group(own), reference: system.referenceOf(own) }]);
    return new RMSD<never, string>(system.group(select), system.referenceOf(select, refSelect), {
      superposition: system.flags.fit === undefined,
      groups: Object.fromEntries(more),
      ...options,
    });
  },
});

export const rmsf = define({
  name: "rmsf",
  summary: "fluctuation of each atom about its mean position",
  columns: "index, resid, name, rmsf (Å). Frames are superposed only with --fit",
  example: { flags: '--select "name CA" --fit "name CA"', output: "-o rmsf.csv" },
  flags: { select: requiredAtoms("the atoms to measure") },
  async make(system, { select }) {
    const { RMSF } = await import("../../analysis/rmsf.js");
    return new RMSF(system.group(select));
  },
});

export const rgyr = define({
  name: "rgyr",
  summary: "radius of gyration",
  columns: "frame, time, rgyr (Å)",
  example: { flags: "--select protein --whole", output: "-o rgyr.csv" },
  flags: {
    select: requiredAtoms("the atoms to measure"),
    weights: choice("--weights <kind>", ["mass", "none"], "weigh the atoms (default: mass)"),
    updating: UPDATING,
  },
  async make(system, { select, weights, updating }) {
    const { RadiusOfGyration } = await import("../../analysis/radius-of-gyration.js");
    return new RadiusOfGyration(system.group(select, updating), { weights: weights === "none" ? null : weights });
  },
});

export const ramachandran = define({
  name: "ramachandran",
  summary: "backbone dihedrals of each residue",
  columns: "frame, time, resindex, resid, resname, phi, psi (degrees)",
  example: { flags: "--select :2-20", output: "-o angles.csv --plot ramachandran.svg" },
  flags: { select: atoms("the residues (default: protein)"), periodic: PERIODIC },
  async make(system, { select = "protein", ...options }) {
    const { Ramachandran } = await import("../../analysis/ramachandran/ramachandran.js");
    return new Ramachandran(system.group(select), options);
  },
});
