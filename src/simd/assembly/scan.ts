// The inner loop: four squared distances at a time from a query to the grid's atoms. The runs of a whole batch are first
// cut into tasks of four atoms, and one flat loop then does those, so that no branch waits on the length of a run. Hits
// are packed together by a swizzle, without a branch, and are worked on afterwards in bulk.
import { stride } from "./grid";
import { binHits } from "./histogram";
import { packed } from "./lanes";
import { keepPairs } from "./pair-list";
import { BATCH_BYTES, NOBODY, QUERY_IDS, QUERY_X, QUERY_Y, QUERY_Z } from "./queries";
import { Atoms, is, UntaggedDistances } from "./variants";

/** By query: where to find the addresses at which its run starts and ends. */
export const RUN_STARTS = memory.data(i32(BATCH_BYTES), 16);
export const RUN_ENDS = memory.data(i32(BATCH_BYTES), 16);

// A task is the address of four atoms' x, and its owner is TO_OWNER bytes further on. There is room for long runs up
// to TASKS_FULL, and then for four tasks of each query.
const TASKS_FULL: usize = 4 * BATCH_BYTES;
const TO_OWNER: usize = TASKS_FULL + 4 * BATCH_BYTES + 64;
const TASKS = memory.data(2 * i32(TO_OWNER), 16);
const OWNERS = TASKS + TO_OWNER;
const TO_HIT_OWNER: usize = 4 * TO_OWNER;
const HITS = memory.data(2 * i32(TO_HIT_OWNER), 16);

let limitSquared: f32;

/** Hits are nearer than `limit`. */
export function setLimit(limit: f32): void {
  limitSquared = limit * limit;
}

/** Writes a task's hits at the offset `hits`, and returns where they end. */
/** @inline */
function scanTask<Kind>(at: usize, owner: usize, apart: usize, limit: v128, hits: usize): usize {
  const dx = f32x4.sub(v128.load(at), v128.load32_splat(owner, QUERY_X));
  const dy = f32x4.sub(v128.load(at + apart), v128.load32_splat(owner, QUERY_Y));
  const dz = f32x4.sub(v128.load(at + 2 * apart), v128.load32_splat(owner, QUERY_Z));
  const squared = f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
  let near = f32x4.lt(squared, limit);
  if (is<Kind, UntaggedDistances>())
    near = v128.andnot(near, i32x4.eq(v128.load(at + 3 * apart), v128.load32_splat(owner, QUERY_IDS)));
  const mask = i32x4.bitmask(near);
  v128.store(hits, packed(is<Kind, Atoms>() ? v128.load(at + 3 * apart) : squared, mask), HITS);
  if (is<Kind, Atoms>()) v128.store(hits, i32x4.splat(i32(owner)), HITS + TO_HIT_OWNER);
  return hits + (usize(popcnt(mask)) << 2);
}

function scanTasks<Kind>(end: usize): void {
  if (!end) return;
  // Tasks are done in fours. The spare ones have an owner at NaN.
  putTasks(end, v128.load32_splat(TASKS), i32x4.splat(i32(NOBODY)));
  const limit = f32x4.splat(limitSquared);
  const apart = stride;
  let hits: usize = 0;
  let task: usize = 0;
  do {
    hits = scanTask<Kind>(load<usize>(task, TASKS), load<usize>(task, OWNERS), apart, limit, hits);
    hits = scanTask<Kind>(load<usize>(task, TASKS + 4), load<usize>(task, OWNERS + 4), apart, limit, hits);
    hits = scanTask<Kind>(load<usize>(task, TASKS + 8), load<usize>(task, OWNERS + 8), apart, limit, hits);
    hits = scanTask<Kind>(load<usize>(task, TASKS + 12), load<usize>(task, OWNERS + 12), apart, limit, hits);
  } while ((task += 16) < end);
  if (is<Kind, Atoms>()) keepPairs(HITS, HITS + hits, TO_HIT_OWNER);
  else binHits(HITS, HITS + hits);
}

const STEPS = memory.data<i32>([0, 16, 32, 48, 4, 4, 4, 4], 16);

/** Writes four tasks, whether or not the run is so long. */
/** @inline */
function putTasks(task: usize, places: v128, owner: v128): void {
  v128.store(task, places, TASKS);
  v128.store(task, owner, OWNERS);
}

let tasksEnd: usize;

/** Cuts runs from `run` on, four at a time, until one has more than four tasks. Returns where it stopped. */
function cutShortRuns(run: usize, bytes: usize): usize {
  const steps = v128.load(STEPS);
  const nextOwner = v128.load(STEPS, 16);
  let owner = i32x4.splat(i32(run));
  let task = tasksEnd;
  do {
    const a = load<usize>(run, RUN_STARTS);
    const b = load<usize>(run, RUN_STARTS + 4);
    const c = load<usize>(run, RUN_STARTS + 8);
    const d = load<usize>(run, RUN_STARTS + 12);
    const sizeA = load<usize>(load<usize>(run, RUN_ENDS)) - load<usize>(a) + 60;
    const sizeB = load<usize>(load<usize>(run, RUN_ENDS + 4)) - load<usize>(b) + 60;
    const sizeC = load<usize>(load<usize>(run, RUN_ENDS + 8)) - load<usize>(c) + 60;
    const sizeD = load<usize>(load<usize>(run, RUN_ENDS + 12)) - load<usize>(d) + 60;
    // With 60 added, one test of their bits finds any length above 64.
    if ((sizeA | sizeB | sizeC | sizeD) >= 128) break;
    const placesA = i32x4.add(v128.load32_splat(a), steps);
    const placesB = i32x4.add(v128.load32_splat(b), steps);
    const placesC = i32x4.add(v128.load32_splat(c), steps);
    const placesD = i32x4.add(v128.load32_splat(d), steps);
    putTasks(task, placesA, owner);
    putTasks((task += (sizeA >> 4) * 4 - 12), placesB, (owner = i32x4.add(owner, nextOwner)));
    putTasks((task += (sizeB >> 4) * 4 - 12), placesC, (owner = i32x4.add(owner, nextOwner)));
    putTasks((task += (sizeC >> 4) * 4 - 12), placesD, (owner = i32x4.add(owner, nextOwner)));
    task += (sizeD >> 4) * 4 - 12;
    owner = i32x4.add(owner, nextOwner);
  } while ((run += 16) < bytes);
  tasksEnd = task;
  return run;
}

function cutLongRun<Kind>(run: usize): void {
  const start = load<usize>(run, RUN_STARTS);
  const owner = i32x4.splat(i32(run));
  let places = i32x4.add(v128.load32_splat(start), v128.load(STEPS));
  let task = tasksEnd;
  let left = load<usize>(load<usize>(run, RUN_ENDS)) - load<usize>(start);
  for (; left > 64; left -= 64) {
    putTasks(task, places, owner);
    places = i32x4.add(places, i32x4.shl(v128.load(STEPS, 16), 4));
    if ((task += 16) <= TASKS_FULL) continue;
    scanTasks<Kind>(task);
    task = 0;
  }
  putTasks(task, places, owner);
  tasksEnd = task + ((left + 12) >> 4) * 4;
}

export function scanRuns<Kind>(bytes: usize): void {
  tasksEnd = 0;
  for (let run: usize = 0; run < bytes && (run = cutShortRuns(run, bytes)) < bytes;) {
    do cutLongRun<Kind>(run);
    while ((run += 4) & 15);
  }
  scanTasks<Kind>(tasksEnd);
}
