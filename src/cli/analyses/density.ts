import { choice, number, numbers } from "../flags.js";
import { define, requiredAtoms, UPDATING } from "./definition.js";

export const density = define({
  name: "density",
  summary: "number density on a grid",
  columns: "x, y, z (Å), density; a .dx file is the grid, for VMD, PyMOL or ChimeraX",
  example: { flags: '--select "name OW" --autoimage --fit "name CA" --units water', output: "-o water.dx" },
  flags: {
    select: requiredAtoms("the atoms to count"),
    delta: number("--delta <Å>", "the side of a voxel (default: 1)"),
    center: numbers("--grid-center <x-y-z...>", "in Å (default: the middle of the atoms in frame 0)"),
    size: numbers("--grid-size <Å...>", "one side or three (default: enough for the atoms in frame 0)"),
    padding: number("--padding <Å>", "room around the atoms (default: 2)", { excludes: ["size"] }),
    units: choice(
      "--units <name>",
      ["A^-3", "nm^-3", "molar", "water", "TIP3P", "TIP4P", "SPC"],
      "the last four are relative to the bulk (default: A^-3)",
    ),
    updating: UPDATING,
  },
  outputFlags: {
    axis: choice("--plot-axis <axis>", ["x", "y", "z"], "the axis to look along (default: z)", { needs: ["plot"] }),
    at: number("--plot-at <Å>", "draw the layer there (default: the mean of all)", { needs: ["plot"] }),
  },
  async make(system, { select, updating, size, ...rest }) {
    const { Density } = await import("../../analysis/density/density.js");
    const options = { size: size?.length === 1 ? size[0] : size, ...rest };
    return new Density(system.group(select, updating), options);
  },
  plot: (run, { axis, at }) => run.plot({ axis, at }),
  ownFormat: { extension: ".dx", save: (run, path) => run.save(path) },
});
