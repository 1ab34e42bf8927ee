import type { HydrogenBonds } from "../../analysis/hydrogen-bonds/hydrogen-bonds.js";
import type { LifetimeOptions } from "../../analysis/hydrogen-bonds/lifetime.js";
import type { AtomGroup } from "../../model/atom-group.js";
import { refuse } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";
import type { Table } from "../../support/table.js";
import { choice, count, countFromZero, kind, number, text } from "../flags.js";
import { atoms, define, UPDATING } from "./definition.js";

const TABLES = {
  bonds: (run) => run.table,
  count: (run) => run.countByTime(),
  pairs: (run) => run.countByPair(),
  types: (run) => run.countByType(),
  occupancy: (run) => run.occupancy(),
  residues: (run) => run.occupancy({ by: "residue" }),
  lifetime: (run, options) => run.lifetime(options),
} satisfies Record<string, (run: HydrogenBonds, options: LifetimeOptions) => Table>;

const pairsOfAtoms = kind((words, name) =>
  words.length % 2
    ? refuse(name, "two groups, or several pairs of them", words)
    : words.flatMap((word, i) => (i % 2 ? [] : [[word, words[i + 1]]])),
);

export const hbonds = define({
  name: "hbonds",
  summary: "hydrogen bonds",
  columns: "frame, time, donor, hydrogen, acceptor (atom indices), distance (Å), angle (degrees); or see --table",
  example: { flags: "--select protein --guess-by element", output: "--table occupancy -o hbonds.csv" },
  flags: {
    select: atoms("the atoms among which to guess hydrogens and acceptors (default: all)"),
    by: choice(
      "--guess-by <kind>",
      ["charge", "element"],
      "as MDAnalysis, or as CPPTRAJ (default: charge, if there are any)",
    ),
    minCharge: number("--min-charge <e>", "of a guessed hydrogen (default: 0.3)", { excludes: ["hydrogens"] }),
    maxCharge: number("--max-charge <e>", "of a guessed acceptor (default: -0.5)", { excludes: ["acceptors"] }),
    hydrogens: text("--hydrogens <atoms>", "these hydrogens, and no guess"),
    acceptors: text("--acceptors <atoms>", "these acceptors, and no guess"),
    donors: text("--donors <atoms>", "a hydrogen's donor is the nearest of these (default: its bonded atom)"),
    between: pairsOfAtoms("--between <atoms...>", "two groups: keep only the bonds from one to the other"),
    distance: number("--distance <Å>", "the farthest from donor to acceptor (default: 3)"),
    angle: number("--angle <degrees>", "the donor–hydrogen–acceptor angle must be wider (default: 150)"),
    donorDistance: number("--donor-distance <Å>", "the farthest from a hydrogen to its donor (default: 1.2)"),
    updating: UPDATING,
  },
  outputFlags: {
    table: choice(
      "--table <kind>",
      Object.keys(TABLES) as (keyof typeof TABLES)[],
      "each bond (the default); their counts by frame, atoms or types; their occupancy by atoms or residues; or their autocorrelation",
    ),
    tauMax: count("--tau-max <frames>", "the longest lag of the lifetime (default: 20)"),
    windowStep: count("--window-step <frames>", "from one time origin to the next (default: 1)"),
    intermittency: countFromZero("--intermittency <frames>", "a bond that is back this soon never broke (default: 0)"),
  },
  async make(system, flags) {
    const { select, by, minCharge, maxCharge, hydrogens, acceptors, updating, distance, angle, donorDistance } = flags;
    if (hydrogens !== undefined && acceptors !== undefined && (select ?? by) !== undefined)
      throw new ArgumentError("With --hydrogens and --acceptors nothing is guessed: drop --select and --guess-by.");
    const { HydrogenBonds } = await import("../../analysis/hydrogen-bonds/hydrogen-bonds.js");
    const among = system.group(select ?? "all", updating);
    if (among.updating)
      throw new ArgumentError("The guess is made once. With --updating, give --hydrogens and --acceptors instead.");
    const given = (own: string | undefined): AtomGroup | undefined =>
      own === undefined ? undefined : system.group(own, updating);
    return new HydrogenBonds(
      given(hydrogens) ?? HydrogenBonds.guessHydrogens(among, { by, minCharge }),
      given(acceptors) ?? HydrogenBonds.guessAcceptors(among, { by, maxCharge }),
      {
        distance,
        angle,
        donorDistance,
        donors: given(flags.donors),
        between: flags.between?.map(([a, b]) => [system.group(a, updating), system.group(b, updating)] as const),
      },
    );
  },
  check({ table, ...lifetime }) {
    if (table !== "lifetime" && Object.keys(lifetime).length)
      throw new ArgumentError("--tau-max, --window-step and --intermittency have no effect without --table lifetime.");
  },
  table: (run, { table = "bonds", ...lifetime }) => TABLES[table](run, lifetime),
  plot(run, { table, ...lifetime }) {
    if (table === "lifetime") return run.plotLifetime(lifetime);
    if (table === "residues") return run.plotOccupancy({ by: "residue" });
    return table === "occupancy" ? run.plotOccupancy() : run.plot();
  },
});
