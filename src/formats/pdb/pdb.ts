import type { Format } from "../format.js";
import { readColumns } from "../text/frames.js";
import { modelFrames } from "./models.js";
import { flavourOf } from "./recognise.js";
import { readPdbTopology } from "./topology.js";
import { PDB_WRITER } from "./writer.js";

const [FIRST_COORDINATE, WIDTH] = [30, 8];
const END_OF_COORDINATES = FIRST_COORDINATE + 3 * WIDTH;

export const PDB: Format = {
  name: "PDB",
  extensions: ["pdb", "ent", "pdb1"],
  programs: "the Protein Data Bank, and nearly every program",
  holds: "names, residues, chains, segments, elements, CONECT bonds; models as frames, with cell",
  recognises: (head) => flavourOf(head) === "PDB",
  readTopology: readPdbTopology,
  frames: modelFrames({
    check(lines) {
      // A z that stops short of its last column is whole only if the line goes on to its end.
      if (lines.length < (lines.exhausted ? END_OF_COORDINATES : END_OF_COORDINATES - WIDTH + 1))
        lines.fail(`the atom's record ends before its coordinates do: ${lines.quote()}`);
      if (
        lines.length > 82 &&
        (lines.find(0) >= 0 || /(ATOM {2}|HETATM)[ \d]{5} /.test(lines.text(END_OF_COORDINATES)))
      )
        lines.fail("several records have run together: the file is damaged");
    },
    read: (lines, out, at) => readColumns(lines, FIRST_COORDINATE, WIDTH, out, at),
  }),
  writers: [PDB_WRITER],
};
