// The analyses that search for neighbours.
import { choice, count, number, required, text, toggle, twoNumbers } from "../flags.js";
import { ArgumentError } from "../../support/errors.js";
import { atoms, define, PERIODIC, requiredAtoms, UPDATING } from "./definition.js";

const GROUPS = {
  select: requiredAtoms("the first group"),
  select2: atoms("the second group (default: the first)", "2"),
};

const RDF = {
  ...GROUPS,
  nBins: count("--bins <n>", "the number of bins (default: 75)"),
  range: twoNumbers("--range <from-to...>", "the distances in Å (default: 0 15, or less to fit the cell)"),
  excludeSame: choice("--exclude-same <unit>", ["residue", "segment", "chain"], "leave out the pairs within one"),
  exclusionBlock: twoNumbers(
    "--exclusion-block <m-n...>",
    "leave out the pairs between each m atoms of the first group and the matching n of the second",
  ),
  volume: number("--volume <Å³>", "for the density (default: the cell's mean volume)"),
};

const RADIUS = number("--radius <Å>", "the pairs this near in the reference are its contacts (default: 4.5)");

export const rdf = define({
  name: "rdf",
  summary: "radial distribution function",
  columns: "r (Å), count, rdf, cdf",
  example: { flags: '--select "name OW" --range 0 10 --bins 100', output: "-o rdf.csv --plot rdf.svg" },
  flags: { ...RDF, updating: UPDATING },
  async make(system, { select, select2 = select, updating, ...options }) {
    const { InterRDF } = await import("../../analysis/inter-rdf.js");
    return new InterRDF(system.group(select, updating), system.group(select2, updating), options);
  },
});

export const rdfSites = define({
  name: "rdf-sites",
  summary: "radial distribution function of each pair of atoms",
  columns: "a, b (atom indices), r (Å), count, rdf, cdf",
  example: {
    flags: '--select "resid 3 and name OD1 OD2" --select2 "resid 14 and name NH1 NH2"',
    output: "-o sites.csv",
  },
  flags: RDF,
  async make(system, { select, select2 = select, ...options }) {
    const { InterRDFSites } = await import("../../analysis/inter-rdf-sites.js");
    return new InterRDFSites(system.group(select), system.group(select2), options);
  },
});

export const contacts = define({
  name: "contacts",
  summary: "fraction of native contacts",
  columns: "frame, time, q",
  example: { flags: '--select "resid 1-17" --select2 "resid 18-35" --method soft', output: "-o q.csv" },
  flags: {
    ...GROUPS,
    method: choice(
      "--method <name>",
      ["hard", "soft", "radius"],
      "a contact holds if it is no longer than in the reference, by a smooth switch, or within --radius (default: hard)",
    ),
    radius: RADIUS,
    beta: number("--beta <1/Å>", "the steepness of the soft switch (default: 5)"),
    lambda: number("--lambda <factor>", "its tolerance of the reference's distance (default: 1.8)"),
    periodic: PERIODIC,
  },
  async make(system, { select, select2 = select, ...options }) {
    if (options.method !== "soft" && (options.beta ?? options.lambda) !== undefined)
      throw new ArgumentError("--beta and --lambda have no effect without --method soft.");
    const { Contacts } = await import("../../analysis/contacts.js");
    const references = [system.referenceOf(select), system.referenceOf(select2)] as const;
    return new Contacts(system.group(select), system.group(select2), { ...options, references });
  },
});

export const q1q2 = define({
  name: "q1q2",
  summary: "fractions of the first and the last frame's contacts",
  columns: "frame, time, q1, q2",
  example: { flags: '--select "name CA" --radius 8', output: "-o q1q2.csv --plot q1q2.svg" },
  flags: { select: requiredAtoms("the atoms"), radius: RADIUS, periodic: PERIODIC },
  async make(system, { select, ...options }) {
    return (await import("../../analysis/q1q2.js")).q1q2(system.group(select), options);
  },
});

export const closest = define({
  name: "closest",
  summary: "the solvent molecules nearest to a solute",
  columns: "frame, time, rank, resindex, resid, distance (Å)",
  example: { flags: "--select protein -n 10", output: "-o closest.csv" },
  flags: {
    select: requiredAtoms("the solute"),
    solvent: text("--solvent <atoms>", "the solvent atoms to measure to (default: water)"),
    n: required(count("-n, --count <n>", "how many molecules to find")),
    center: toggle("--from-center", "measure from the solute's centre, not from its nearest atom"),
    periodic: PERIODIC,
    updating: UPDATING,
  },
  async make(system, { select, solvent = "water", updating, ...options }) {
    const { Closest } = await import("../../analysis/closest.js");
    return new Closest(system.group(select, updating), system.group(solvent, updating), options);
  },
});

export const leaflets = define({
  name: "leaflets",
  summary: "the leaflets of membranes",
  columns: "frame, time, leaflet, size; the largest first",
  example: { flags: '--select "name P"', output: "-o leaflets.csv" },
  flags: {
    select: requiredAtoms("an atom of each lipid's head"),
    cutoff: number("--cutoff <Å>", "atoms nearer than this are in one leaflet (default: 15)"),
    periodic: PERIODIC,
    updating: UPDATING,
  },
  async make(system, { select, updating, ...options }) {
    const { LeafletFinder } = await import("../../analysis/leaflet-finder.js");
    return new LeafletFinder(system.group(select, updating), options);
  },
});
