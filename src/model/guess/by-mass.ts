import { type Element, elementOf, ELEMENTS, isHydrogen, SITE, UNKNOWN } from "./elements.js";

const HYDROGEN = elementOf("H").mass;
const CARBON = elementOf("C");
/** Force fields round masses, or took them from older tables. */
const SLACK = 0.1;
/** Repartitioning makes a hydrogen up to four times as heavy, at the cost of the atom that holds it. */
const HEAVIEST_HYDROGEN = 4 * HYDROGEN;

const KNOWN_MASSES: readonly (readonly [Element, number])[] = [
  ...ELEMENTS.filter(({ symbol }) => symbol).map((element) => [element, element.mass] as const),
  ...[1, 2, 3, 4].map((hydrogens) => [CARBON, CARBON.mass + hydrogens * HYDROGEN] as const),
];

function nearestInMass(mass: number, initial: string): Element {
  let [best, bestGap] = [UNKNOWN, SLACK];
  for (const [element, known] of KNOWN_MASSES) {
    const gap = Math.abs(known - mass);
    if (gap < bestGap && element.symbol.startsWith(initial)) [best, bestGap] = [element, gap];
  }
  return best;
}

/** Whether an atom of the element can have this mass, as a united atom or after repartitioning. */
function canWeigh(element: Element, mass: number): boolean {
  if (isHydrogen(element)) return mass < HEAVIEST_HYDROGEN + SLACK;
  const gain = mass - element.mass;
  if (!element.isNonmetal) return Math.abs(gain) < 1;
  return gain < 4 * HYDROGEN + SLACK && -gain < 3 * (HEAVIEST_HYDROGEN - HYDROGEN) + SLACK;
}

/** The element of an atom whose mass the file gives, and whose name suggests `named`. */
export function weighedAtom(named: Element, mass: number): Element {
  if (named === SITE) return mass < SLACK ? SITE : nearestInMass(mass, "");
  // GROMACS makes virtual sites of hydrogens and ring atoms, which stay what they are.
  if (mass === 0) return named === UNKNOWN ? SITE : named;
  if (named === UNKNOWN) return nearestInMass(mass, "");
  if (isHydrogen(named) && canWeigh(named, mass) && named.mass < mass + SLACK) return named;
  const alike = nearestInMass(mass, named.symbol[0]);
  if (alike !== UNKNOWN) return alike;
  return canWeigh(named, mass) ? named : nearestInMass(mass, "");
}
