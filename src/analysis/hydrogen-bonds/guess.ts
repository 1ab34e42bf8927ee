// Which atoms can take part in hydrogen bonds.
import { counted } from "../../display/format.js";
import { AtomGroup } from "../../model/atom-group.js";
import { describeAtom } from "../../model/guess/identify.js";
import { checkOptions, finiteNumber, oneOf, refuse } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";
import { warn } from "../../support/warn.js";
import { bondedDonors, DONOR_DISTANCE, elementLookup } from "./donors.js";

export interface GuessOptions {
  /** By partial charge, as MDAnalysis, or by the elements N, O and F, as CPPTRAJ. Default: "charge" if the file has them. */
  readonly by?: "charge" | "element";
}

export interface GuessHydrogensOptions extends GuessOptions {
  /** In e. Default: 0.3. */
  readonly minCharge?: number;
}

export interface GuessAcceptorsOptions extends GuessOptions {
  /** In e. Default: -0.5. */
  readonly maxCharge?: number;
}

const ELECTRONEGATIVE = ["N", "O", "F"];

/** The charges of all atoms, or undefined to guess by element. */
function chargesFor(group: AtomGroup, { by }: GuessOptions, limit: number | undefined): ArrayLike<number> | undefined {
  if (!(group instanceof AtomGroup)) refuse("The atoms to guess among", "an AtomGroup, such as universe.atoms", group);
  const { topology } = group;
  const hasCharges = topology.data.charges?.some((charge) => charge !== 0);
  const method = by ?? (hasCharges || limit !== undefined ? "charge" : "element");
  if (oneOf("by", method, ["charge", "element"]) === "charge") return topology.numbers("charges");
  if (limit !== undefined) throw new ArgumentError('A limit on the charge has no effect with by: "element".');
  topology.text("elements"); // Refuses atoms of which nothing is known.
  return undefined;
}

/** The default limits suit CHARMM. They miss Amber's backbone hydrogens, and the oxygens of four-point water. */
function warnOfMissed({ topology }: AtomGroup, missed: Int32Array, kind: string, option: string): void {
  if (!missed.length) return;
  warn(
    `The guess by charge leaves out ${counted(missed.length, kind)}, such as ${describeAtom(topology.data, missed[0])}. To keep them, pass { by: "element" } or another ${option}.`,
  );
}

export function guessHydrogens(group: AtomGroup, options: GuessHydrogensOptions): AtomGroup {
  checkOptions("guessHydrogens", options, ["by", "minCharge"]);
  const charges = chargesFor(group, options, options.minCharge);
  const least = finiteNumber("minCharge", options.minCharge ?? 0.3);
  const { universe, topology, members } = group;
  const elementOf = elementLookup(topology);
  const hydrogens = members.indices.filter((atom) => elementOf(atom) === "H");
  const polar = (): Int32Array => {
    const donorOf = bondedDonors(universe.groupOf(hydrogens), DONOR_DISTANCE);
    return hydrogens.filter((atom) => donorOf[atom] >= 0 && ELECTRONEGATIVE.includes(elementOf(donorOf[atom])));
  };
  if (!charges) return universe.groupOf(polar());
  if (options.minCharge === undefined && options.by === undefined)
    warnOfMissed(
      group,
      polar().filter((atom) => charges[atom] <= least),
      "polar hydrogen",
      "minCharge",
    );
  return universe.groupOf(hydrogens.filter((atom) => charges[atom] > least));
}

export function guessAcceptors(group: AtomGroup, options: GuessAcceptorsOptions): AtomGroup {
  checkOptions("guessAcceptors", options, ["by", "maxCharge"]);
  const charges = chargesFor(group, options, options.maxCharge);
  const most = finiteNumber("maxCharge", options.maxCharge ?? -0.5);
  const { universe, topology, members } = group;
  const elementOf = elementLookup(topology);
  if (!charges) return universe.groupOf(members.indices.filter((atom) => ELECTRONEGATIVE.includes(elementOf(atom))));
  const isVirtual = (atom: number): boolean => !elementOf(atom) && topology.data.masses?.[atom] === 0;
  if (options.maxCharge === undefined && options.by === undefined) {
    const missed = members.indices.filter((atom) => elementOf(atom) === "O" && charges[atom] >= most);
    warnOfMissed(group, missed, "oxygen", "maxCharge");
  }
  return universe.groupOf(members.indices.filter((atom) => charges[atom] < most && !isVirtual(atom)));
}
