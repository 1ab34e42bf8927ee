// Topologies and selection contexts, from the project's files or from a few lines in a test.
import { fileURLToPath } from "node:url";
import { attachReader, indexFrames, openFile } from "#src/formats/open.js";
import { compileSelection } from "#src/model/selection/selection.js";
import { Topology } from "#src/model/topology.js";
import { withWarningsTo } from "#src/support/warn.js";

export const VILLIN = ["notebooks/data/villin.tpr", "notebooks/data/villin.xtc"];
export const CRYSTAL = ["test/fixtures/selections/crystal.pdb"];

export const quietly = (work) => withWarningsTo(() => {}, work);

export function warningsOf(work) {
  const warnings = [];
  withWarningsTo((message) => warnings.push(message), work);
  return warnings;
}

export function textColumn(texts) {
  const values = [...new Set(texts)];
  return { values, codes: Uint32Array.from(texts, (text) => values.indexOf(text)) };
}

export const texts = ({ values, codes }) => Array.from(codes, (code) => values[code]);

/** From residues such as "SER: N CA HG", with any further columns. */
export function topologyOf(residues, columns = {}) {
  const atoms = residues.flatMap((residue, resindex) => {
    const [resname, ...names] = residue.split(/:? +/);
    return names.map((name) => ({ name, resname, resindex }));
  });
  const data = {
    nAtoms: atoms.length,
    resindices: Int32Array.from(atoms, (atom) => atom.resindex),
    resids: Int32Array.from(atoms, (atom) => atom.resindex + 1),
    names: textColumn(atoms.map((atom) => atom.name)),
    resnames: textColumn(atoms.map((atom) => atom.resname)),
  };
  return new Topology({ ...data, ...columns }, "made.gro");
}

export function contextOf(topology, positions = null, cell = null, groups = {}) {
  return {
    topology,
    positions,
    cell,
    vectors(_, atoms) {
      return new Float32Array(3 * atoms.length).map((_, at) => this.positions[3 * atoms[(at / 3) | 0] + (at % 3)]);
    },
    bonds: () => topology.bondGraph(() => ({ positions, cell })),
    group: (name) => (Object.hasOwn(groups, name) ? Int32Array.from(groups[name]) : undefined),
  };
}

/** The first frame of files named from the project's root. */
export async function openSystem([topologyPath, framesPath = topologyPath]) {
  const open = (path) => openFile(fileURLToPath(new URL(`../../${path}`, import.meta.url)));
  const { file, format } = await open(topologyPath);
  const topology = new Topology(format.readTopology(file), topologyPath);
  const reader = await attachReader(indexFrames(await open(framesPath), { nAtoms: topology.nAtoms }));
  const positions = new Float32Array(3 * topology.nAtoms);
  reader.read(0, "positions", [0, topology.nAtoms], positions);
  return contextOf(topology, positions, reader.header(0).cell);
}

export function select(context, text, { dialect = "mdanalysis", scope = null } = {}) {
  return quietly(() => [...compileSelection(text, dialect).evaluate(context, scope && Int32Array.from(scope))]);
}
