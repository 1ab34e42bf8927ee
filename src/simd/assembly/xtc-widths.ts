// Chooses the width of XTC's small steps. A wider step costs bits in every run; a narrower one breaks runs, and each
// break costs a full atom. Rather than react to single atoms, this counts what the atoms ahead would take at a width.
//
// `reaches` has two u32 an atom: its largest distance along an axis from the atom before, and from the one before that.
import { FIRST_STEP_BITS, stepRadix } from "./xtc-radix";

/** A step then fits one call of the bit writer. */
const WIDEST_STEP = 56;
/** What other encoders keep to, and so what all decoders have met. */
const LONGEST_RUN = 8;
/** Atoms that one choice is made for. */
export const WINDOW = 192;
/** Bits for a new run length or width, beyond the flag that every group has. */
const CHANGE_BITS = 5;

/** @inline */
function reachBetween(a: v128, b: v128): u32 {
  const apart = i32x4.abs(i32x4.sub(a, b));
  return max(max(i32x4.extract_lane(apart, 0), i32x4.extract_lane(apart, 1)), i32x4.extract_lane(apart, 2));
}

export function measureReaches(atoms: usize, count: i32, reaches: usize): void {
  let before = v128.load(atoms);
  let earlier = before;
  for (let i: usize = 0; i < usize(count); i++) {
    const atom = v128.load(atoms + 12 * i);
    store<u32>(reaches + 8 * i, reachBetween(atom, before));
    store<u32>(reaches + 8 * i, reachBetween(atom, earlier), 4);
    earlier = before;
    before = atom;
  }
  // No run goes past the last atom.
  memory.fill(reaches + 8 * usize(count), 255, 16);
}

/** How many atoms after atom `first` can be steps. The first two of a run change places. */
/** @inline */
export function runAfter(reaches: usize, first: i32, half: u32): i32 {
  const at = reaches + 8 * usize(first);
  if (load<u32>(at, 8) >= half) return 0;
  if (load<u32>(at, 20) >= half) return 1;
  let run = 2;
  while (run < LONGEST_RUN && load<u32>(at + 8 * usize(run), 8) < half) run++;
  return run;
}

function bitsAnAtom(reaches: usize, from: i32, to: i32, fullBits: i32, width: i32): f32 {
  const half = u32(stepRadix(width) >> 1);
  let bits = 0;
  let atom = from;
  for (let last = runAfter(reaches, from, half); atom < to;) {
    const run = runAfter(reaches, atom, half);
    bits += fullBits + 1 + run * width + (run != last ? CHANGE_BITS : 0);
    last = run;
    atom += run + 1;
  }
  return f32(bits) / f32(atom - from);
}

let lastCost: f32 = 0;

/** The best width for the atoms from `from` to `to`. `current` is 0 at the start of a frame. */
export function chooseWidth(reaches: usize, from: i32, to: i32, fullBits: i32, current: i32): i32 {
  const widest = max(FIRST_STEP_BITS, min(fullBits, WIDEST_STEP));
  let best = current ? current : FIRST_STEP_BITS;
  let cost = bitsAnAtom(reaches, from, to, fullBits, best);
  // Far from the best width all widths cost the same, so a change of molecule needs a look at the whole range.
  if (!current || abs(cost - lastCost) > 0.1 * cost || cost > f32(fullBits)) {
    for (let width = FIRST_STEP_BITS + 2; width <= widest; width += 3) {
      const tried = bitsAnAtom(reaches, from, to, fullBits, width);
      if (tried >= cost) continue;
      best = width;
      cost = tried;
    }
  }
  for (let direction = -1; direction <= 1; direction += 2) {
    for (let width = best + direction; width >= FIRST_STEP_BITS && width <= widest; width += direction) {
      const tried = bitsAnAtom(reaches, from, to, fullBits, width);
      if (tried >= cost) break;
      best = width;
      cost = tried;
    }
  }
  lastCost = cost;
  return best;
}
