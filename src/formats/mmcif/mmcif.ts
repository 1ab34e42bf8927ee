// PDBx/mmCIF. Atoms carry the author's labels, as in the entry's PDB file, and each model is a frame.
import type { Cell } from "../../support/cell.js";
import { elementSymbol } from "../../support/elements.js";
import type { Format, FrameCodec } from "../format.js";
import type { InputFile } from "../input-file.js";
import { ifFilled, mapText, NumberList, TextList } from "../text/columns.js";
import { eachAtomIn, scanFrames, type TextIndex, textReader } from "../text/frames.js";
import { headLines } from "../text/head.js";
import { Lines } from "../text/lines.js";
import { assembleTopology } from "../text/topology.js";
import type { TextColumn, TopologyData } from "../topology-data.js";
import { AtomSite, readUpToAtoms } from "./atom-site.js";
import { Tokens } from "./tokens.js";

interface CifIndex extends TextIndex {
  readonly columns: readonly string[];
  readonly cell: Cell | null;
}

function readTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  const tokens = new Tokens(lines);
  const { columns } = readUpToAtoms(tokens);
  const { start, nAtoms } = new AtomSite(tokens, columns).skipModel() ?? lines.fail("the file holds no atoms");
  tokens.seek(start);
  const site = new AtomSite(tokens, columns);

  const text = (...names: string[]): (() => TextColumn | undefined) => {
    const list = new TextList();
    const exists = site.on(names, () => list.add(lines, tokens.from, tokens.isAbsent ? tokens.from : tokens.to));
    return () => (exists ? list.finish() : undefined);
  };
  const authors = (name: string): (() => TextColumn | undefined) => text(`auth_${name}`, `label_${name}`);
  /** The column is left out unless every atom has a value. */
  const decimals = (name: string): (() => Float32Array | undefined) => {
    const list = new NumberList(Float32Array);
    site.on([name], () => tokens.isAbsent || list.push(lines.decimal(tokens.from, tokens.to, name)));
    return () => (list.length === nAtoms ? list.finish() : undefined);
  };
  const [names, resnames, chainIDs] = ["atom_id", "comp_id", "asym_id"].map(authors);
  const [recordTypes, types] = [text("group_pdb"), text("type_symbol")];
  const [altLocs, icodes] = [text("label_alt_id"), text("pdbx_pdb_ins_code")];
  const [occupancies, tempfactors] = [decimals("occupancy"), decimals("b_iso_or_equiv")];
  const [ids, resids] = [new NumberList(Int32Array), new NumberList(Int32Array)];
  site.on(["id"], () => {
    const id = lines.integerOrNaN(tokens.from, tokens.to);
    if (!Number.isNaN(id)) ids.push(id);
  });
  let resid = 1;
  site.on(["auth_seq_id", "label_seq_id"], () => {
    resid = tokens.isAbsent ? 1 : lines.integer(tokens.from, tokens.to, "the residue number");
  });
  for (let atom = 0; atom < nAtoms; atom++) {
    site.expectRow();
    resids.push(resid);
  }

  const [chains, symbols] = [chainIDs(), types()];
  return assembleTopology({
    recordTypes: recordTypes(),
    ids: ids.length === nAtoms ? ids.finish() : undefined,
    names: names(),
    altLocs: altLocs(),
    resnames: resnames(),
    chainIDs: chains,
    segids: chains && ifFilled(chains),
    resids: resids.finish(),
    icodes: icodes(),
    occupancies: occupancies(),
    tempfactors: tempfactors(),
    types: symbols && ifFilled(symbols),
    elements: symbols && ifFilled(mapText(symbols, elementSymbol)),
  });
}

const frames: FrameCodec<CifIndex> = {
  index(file) {
    const lines = new Lines(file);
    const tokens = new Tokens(lines);
    const { columns, cell } = readUpToAtoms(tokens);
    const site = new AtomSite(tokens, columns);
    const index = scanFrames(lines, (first) => {
      const previous = site.model;
      const frame = site.skipModel(first?.nAtoms);
      if (first && frame && site.model === previous)
        lines.refuse(`model ${previous} has more atoms than the ${first.nAtoms} of the first`);
      return frame;
    });
    return { ...index, columns, cell: cell ?? cellAfterAtoms(tokens) };
  },
  reader(file, index) {
    const reader = textReader(file, index, (lines, spans, out) => {
      const tokens = new Tokens(lines);
      const site = new AtomSite(tokens, index.columns);
      const position = new Float32Array(3);
      ["x", "y", "z"].forEach((axis, i) =>
        site.on([`cartn_${axis}`], () => (position[i] = lines.decimal(tokens.from, tokens.to, axis))),
      );
      eachAtomIn(
        spans,
        () => site.expectRow(),
        (at) => out.set(position, at),
      );
    });
    return { ...reader, header: () => ({ time: null, cell: index.cell }) };
  },
};

/** Categories may come in any order. */
function cellAfterAtoms(tokens: Tokens): Cell | null {
  if (tokens.lines.exhausted) return null;
  tokens.lines.frame = undefined;
  tokens.seek(tokens.lines.mark());
  return readUpToAtoms(tokens).cell;
}

export const MMCIF: Format = {
  name: "MMCIF",
  extensions: ["cif", "mmcif", "pdbx"],
  programs: "the Protein Data Bank, OpenMM, structure predictors",
  holds: "names, residues, chains, elements; models as frames, with cell",
  recognises(head) {
    const [first = "", ...rest] = headLines(head, 500).filter((line) => !/^\s*#/.test(line));
    return /^\s*data_/i.test(first) && rest.some((line) => /^\s*_\w+\.\w/.test(line));
  },
  readTopology,
  frames,
};
