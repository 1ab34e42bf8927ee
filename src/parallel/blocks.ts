/** Splits frames into blocks that differ by at most one frame, the longer first. None is empty. */
export function splitIntoBlocks(frames: Int32Array, wanted: number): Int32Array[] {
  const count = Math.min(wanted, frames.length);
  const [size, longer] = [Math.floor(frames.length / count), frames.length % count];
  const startOf = (block: number): number => block * size + Math.min(block, longer);
  return Array.from({ length: count }, (_, block) => frames.slice(startOf(block), startOf(block + 1)));
}
