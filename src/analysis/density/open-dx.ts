import { writeFile } from "node:fs/promises";
import { refuse } from "../../support/arguments.js";
import { FileError } from "../../support/errors.js";
import type { DensityGrid } from "./grid.js";

const VALUES_A_WRITE = 3 * 8192;

/** The layout of APBS, which VMD, PyMOL, ChimeraX and GridDataFormats read: three values a line, z varying fastest. */
function* openDX({ corner, shape, delta, values }: DensityGrid, units: string): Generator<string> {
  yield `# Density in units of ${units}, written by pmda. Lengths are in Angstrom.
object 1 class gridpositions counts ${shape.join(" ")}
origin ${corner.map((low) => (low + delta / 2).toFixed(6)).join(" ")}
delta ${delta} 0 0
delta 0 ${delta} 0
delta 0 0 ${delta}
object 2 class gridconnections counts ${shape.join(" ")}
object 3 class array type double rank 0 items ${values.length} data follows
`;
  for (let start = 0; start < values.length; start += VALUES_A_WRITE) {
    let text = "";
    for (let i = start; i < Math.min(start + VALUES_A_WRITE, values.length); i++)
      text += (values[i] ? values[i].toExponential(8) : "0") + (i % 3 === 2 || i === values.length - 1 ? "\n" : " ");
    yield text;
  }
  yield `attribute "dep" string "positions"
object "density" class field
component "positions" value 1
component "connections" value 2
component "data" value 3
`;
}

export async function writeOpenDX(path: string, grid: DensityGrid, units: string): Promise<void> {
  if (typeof path !== "string" || !/\.dx$/i.test(path)) refuse("A density's file", "a path ending in .dx", path);
  try {
    await writeFile(path, openDX(grid, units));
  } catch (cause) {
    throw new FileError(path, `cannot be written (${(cause as NodeJS.ErrnoException).code}).`, {}, { cause });
  }
}
