import { ANGSTROM_PER_NM, GRO_BOX_ORDER, GRO_WRAP } from "./gromacs-layout.js";
import type { Contents, Encoder, Writer } from "./output.js";
import { fixedText, labelsOf, Slots, Template } from "./text/template.js";
import { addTitle } from "./text/title-slots.js";
import type { TopologyData } from "./topology-data.js";

const NUMBER = { width: 5, decimals: 0 };
/** In Å. The box's line is read by blanks, so a cell that could outgrow the usual columns gets wider ones. */
const HUGE_CELL = 500;

/** The box always has nine numbers, so that frames are of one size whatever becomes of the cell. */
function encoder(contents: Contents): Encoder {
  const { nAtoms, resids, ...atoms } = contents.atoms as TopologyData;
  const nameOf = labelsOf("name", atoms.names, 5, "X");
  const resnameOf = labelsOf("residue name", atoms.resnames, 5, "UNK");
  const positions = new Slots("position", { width: 8, decimals: 3 });
  const velocities = new Slots("velocity", { width: 8, decimals: 4 });
  const isHuge = contents.cell?.flat().some((value) => Math.abs(value) > HUGE_CELL);
  const box = new Slots("cell in nm", { width: isHuge ? 15 : 9, decimals: 5 });
  const template = new Template();
  const fillTitle = addTitle(template, contents);
  template.text(`${String(nAtoms).padStart(5)}\n`);
  for (let atom = 0; atom < nAtoms; atom++) {
    const residue = fixedText("residue number", resids[atom] % GRO_WRAP, NUMBER, atom) + resnameOf(atom).padEnd(5);
    template.text(residue + nameOf(atom).padStart(5) + String((atom + 1) % GRO_WRAP).padStart(5));
    template.numbers(positions, 3);
    template.numbers(velocities, contents.velocities ? 3 : 0).text("\n");
  }
  const bytes = template.numbers(box, 9, " ").text("\n").finish();
  return {
    frameBytes: bytes.length,
    encode(frame) {
      fillTitle(bytes, frame);
      positions.fillVectors(bytes, frame.positions, 1 / ANGSTROM_PER_NM);
      if (frame.velocities) velocities.fillVectors(bytes, frame.velocities, 1 / ANGSTROM_PER_NM);
      const vectors = frame.cell?.flat();
      box.fill(
        bytes,
        GRO_BOX_ORDER.map((i) => (vectors?.[i] ?? 0) / ANGSTROM_PER_NM),
      );
      return bytes;
    },
  };
}

export const GRO_WRITER: Writer = { frames: "many", can: ["vectors", "velocities"], needs: ["names"], encoder };
