// Writes replicas of three atoms in which x of the first atom names the replica, and y the frame.
import { writeFileSync } from "node:fs";
import { Universe } from "pmda";
import { byFrame } from "../support/systems.js";

const TYPES = { int: [4, 4, "writeInt32BE"], float: [5, 4, "writeFloatBE"], double: [6, 8, "writeDoubleBE"] };

function encode(type, values) {
  const [, width, write] = TYPES[type];
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, i) => bytes[write](value, width * i));
  return bytes;
}

const ints = (...values) => encode("int", values);
const text = (value) => [ints(value.length), Buffer.from(value), Buffer.alloc(-value.length & 3)];
const coordinates = (replica, frame) => [replica, frame, 0, 1, 1, 1, 2, 0, 2];

export function writeTopology(path) {
  const atom = (i) => `    1ALA  ${"   C" + i}${String(i).padStart(5)}   0.000   0.000   0.000\n`;
  writeFileSync(path, `three atoms\n    3\n${[1, 2, 3].map(atom).join("")}   0.0 0.0 0.0\n`);
  return path;
}

/** Classic NetCDF. Each of `frames` has any of `time`, `temperature`, and `indices` with `values` of Amber's `kinds`. */
export function writeNetcdf(path, replica, frames, { kinds = [1], first = 0 } = {}) {
  const dimensions = Object.entries({ frame: 0, spatial: 3, atom: 3, remd_dimension: kinds.length });
  const recorded = [
    ["coordinates", "float", [0, 2, 1], frames.map((_, frame) => coordinates(replica, first + frame))],
    ["time", "float", [0], frames.map(({ time }, frame) => [time ?? 2 * (first + frame)])],
    ["temp0", "double", [0], frames.map(({ temperature }) => temperature && [temperature])],
    ["remd_indices", "int", [0, 3], frames.map(({ indices }) => indices)],
    ["remd_values", "double", [0, 3], frames.map(({ values }) => values)],
  ].filter(([, , , rows]) => rows[0]);
  const variables = [["remd_dimtype", "int", [3], [kinds]], ...recorded];
  const header = (start) => [
    Buffer.from("CDF\x01"),
    ints(frames.length, 10, dimensions.length),
    dimensions.map(([name, length]) => [text(name), ints(length)]),
    [ints(12, 1), text("Conventions"), ints(2), text("AMBER")],
    ints(11, variables.length),
    variables.map(([name, type, shape, [row]]) => {
      const size = encode(type, row).length;
      return [text(name), ints(shape.length, ...shape, 0, 0, TYPES[type][0], size, (start += size) - size)];
    }),
  ];
  const join = (parts) => Buffer.concat(parts.flat(Infinity));
  const records = frames.map((_, frame) => recorded.map(([, type, , rows]) => encode(type, rows[frame])));
  writeFileSync(path, join([header(join(header(0)).length), ints(...kinds), records]));
  return path;
}

export function writeMdcrd(path, replica, temperatures) {
  const fixed = (value, digits) => value.toFixed(digits).padStart(8);
  const frames = temperatures.map((temperature, frame) => {
    const header = [...[replica + 1, frame, frame].map((value) => fixed(value, 0)), fixed(temperature, 2)];
    return `REMD  ${header.join(" ")}\n${coordinates(replica, frame)
      .map((value) => fixed(value, 3))
      .join("")}\n`;
  });
  writeFileSync(path, `title\n${frames.join("")}`);
  return path;
}

/** For each frame of a member, the replica that it came from. It throws if a frame is not in its own place. */
export function replicasOf(member) {
  if (!(member instanceof Universe)) return member.members.map(replicasOf);
  return byFrame(member, ({ frame }) => {
    const [replica, written] = Array.from(member.atoms.positions, Math.round);
    if (written !== frame) throw new Error(`Frame ${frame} is frame ${written} of replica ${replica}.`);
    return replica;
  });
}
