import { WriteTrajectory } from "../analysis/writing/write-trajectory.js";
import { counted } from "../display/format.js";
import { quoted } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import type { ConvertFlags } from "./commands/convert.js";
import { execute, type Request } from "./execute.js";
import { inputPaths } from "./inputs/open.js";
import type { System } from "./inputs/system.js";
import { say } from "./messages.js";
import { OutputFiles } from "./outputs/output-files.js";

const MOST_NAMED = 3;

function makeWriter(system: System, flags: ConvertFlags): WriteTrajectory {
  const { select, strip, n, solvent = "water", solute, ...measure } = flags.atoms;
  const { output, outputFormat: format, outputTopology: topology, noRotate, ...options } = flags.output;
  const selected = select === undefined ? system.universe.atoms : system.group(select);
  const group = strip === undefined ? selected : selected.difference(system.group(strip));
  if (!group.length) throw new ArgumentError(`--strip ${quoted(strip)} leaves no atoms to write.`);
  const closest =
    n === undefined
      ? undefined
      : {
          n,
          solvent: system.group(solvent),
          solute: solute === undefined ? undefined : system.group(solute),
          ...measure,
        };
  return new WriteTrajectory(group, output, { rotate: noRotate, ...options, format, topology, closest });
}

export async function convert(request: Request, flags: ConvertFlags): Promise<void> {
  const { output, outputTopology } = flags.output;
  // The writer knows of the topology and the trajectories, but not of --ref.
  const files = new OutputFiles(inputPaths(request));
  for (const path of [output, outputTopology]) files.protectInputs(path);
  await execute(
    request,
    async (system) => makeWriter(system, flags),
    ({ analyses }) => {
      const paths = [...new Set(analyses.flatMap((writer) => writer.paths))];
      const more = paths.length > MOST_NAMED ? ` and ${counted(paths.length - MOST_NAMED, "more file")}` : "";
      if (!request.quiet) say(`wrote ${paths.slice(0, MOST_NAMED).join(", ")}${more}`);
    },
  );
}
