import type { Ability } from "../../formats/output.js";
import type { AtomGroup } from "../../model/atom-group.js";
import type { Frame } from "../../model/trajectory.js";
import { checkOptions, flag, positiveNumber, refuse } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";
import { writerOf, WRITERS } from "./names.js";
import type { SolventShellOptions } from "./solvent-shell.js";

export interface WriteOptions {
  /** A format's name or extension. Default: that of the path. */
  readonly format?: string;
  /** Replace files that exist. An input of the run is never replaced. Default: false. */
  readonly overwrite?: boolean;
  /** Also write a topology of the written atoms, as PSF, PDB, GRO or MOL2. */
  readonly topology?: string | URL;
  /** Write only the frames for which this is true. It runs in workers, and gets the written group on the frame. */
  readonly filter?: (group: AtomGroup, frame: Frame) => boolean;
  /** Write only each frame's `n` nearest solvent molecules, the nearest first. */
  readonly closest?: SolventShellOptions;
  /** For TRR, NetCDF, GRO and restarts. Default: true if all frames have them. */
  readonly velocities?: boolean;
  /** For TRR and NetCDF. Default: true if all frames have them. */
  readonly forces?: boolean;
  /** Write the cell. Default: true. */
  readonly cell?: boolean;
  /** Write a replica's temperature, pH and indices where the format can. Default: true. */
  readonly state?: boolean;
  /** Turn each frame so that its cell has a along x and b in the xy plane. Default: true, unless that would undo a `fit`. */
  readonly rotate?: boolean;
  /** For XTC: steps in a nanometre, as in GROMACS. Default: 1000, which is 0.01 Å. */
  readonly precision?: number;
}

const FLAGS = ["overwrite", "velocities", "forces", "cell", "state", "rotate"] as const;
const PRECISIONS = { least: 10, most: 1e9 };

function needAbility(writer: string, ability: Ability): void {
  const { name, can } = writerOf(writer);
  if (can?.includes(ability)) return;
  const able = [...WRITERS].filter(([, other]) => other.can?.includes(ability)).map(([key]) => `.${key}`);
  throw new ArgumentError(`${name} (.${writer}) has no ${ability}. That option is for ${able.join(", ")}.`);
}

export function checkOptionNames(options: WriteOptions): void {
  checkOptions("WriteTrajectory", options, ["format", "topology", "filter", "closest", "precision", ...FLAGS]);
}

export function checkOptionValues(options: WriteOptions, writer: string): void {
  const { filter, precision } = options;
  for (const name of FLAGS) flag(name, options[name] ?? false);
  if (filter !== undefined && typeof filter !== "function") refuse("filter", "a function of the group", filter);
  for (const field of ["velocities", "forces"] as const) if (options[field]) needAbility(writer, field);
  if (precision === undefined) return;
  needAbility(writer, "precision");
  if (positiveNumber("precision", precision) < PRECISIONS.least || precision > PRECISIONS.most)
    refuse("precision", "the steps in a nanometre, from 10 to 1e9 (1000 for three decimals)", precision);
}
