import type { Chart } from "../../display/chart.js";
import { numericColumn } from "../../display/columns.js";
import { heatMap } from "../../display/heat-map.js";
import { dihedralOf, stepBetween } from "../../geometry/angles.js";
import { Lattice } from "../../geometry/lattice.js";
import type { AtomGroup } from "../../model/atom-group.js";
import type { Frame } from "../../model/trajectory.js";
import { checkOptions, flag } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";
import { makeTable, type Table } from "../../support/table.js";
import type { PeriodicOptions } from "../between-centres.js";
import { needFixedGroup } from "../../model/fit-reference.js";
import { ParallelAnalysisBase } from "../parallel-analysis-base.js";
import { warnOfMissingTimes } from "../series.js";
import { backbonesOf } from "./backbone.js";

const BIN_DEGREES = 5;
const BINS = 360 / BIN_DEGREES;

/**
 * The backbone dihedrals of a group's residues, in degrees, as the table `frame, time, resindex, resid, resname, phi,
 * psi` with a row for each frame and residue:
 *
 *     φ = dihedral( C(i-1), N, CA, C ),   ψ = dihedral( N, CA, C, N(i+1) )
 *
 * The angle that a residue lacks at a chain's end or break is NaN. A frame's value is φ, ψ by residue.
 */
export class Ramachandran extends ParallelAnalysisBase<Float64Array> {
  /** Five atoms a residue. A missing neighbour is stood in for by the residue's own atom, which makes its angle NaN. */
  private readonly backboneAtoms: AtomGroup;
  private readonly isPeriodic: boolean;

  constructor(group: AtomGroup, options: PeriodicOptions = {}) {
    super([group]);
    checkOptions("Ramachandran", options, ["periodic"]);
    this.isPeriodic = flag("periodic", options.periodic ?? true);
    const backbones = backbonesOf(needFixedGroup("Ramachandran", "group", group));
    if (!backbones.length)
      throw new ArgumentError(
        "Ramachandran found no residue in the group with atoms N, CA and C and a peptide bond to a neighbour.",
      );
    const atoms = backbones.flatMap(([before, n, ca, c, after]) => [
      before < 0 ? n : before,
      n,
      ca,
      c,
      after < 0 ? c : after,
    ]);
    this.backboneAtoms = group.universe.groupOf(Int32Array.from(atoms));
  }

  singleFrame(frame: Frame): Float64Array {
    const xyz = this.backboneAtoms.readPositions();
    const lattice = Lattice.of(this.isPeriodic ? frame.cell : null);
    const angles = new Float64Array((2 * xyz.length) / 15);
    for (let at = 0, to = 0; at < xyz.length; at += 15) {
      const nToCa = stepBetween(xyz, xyz, lattice, at + 3, at + 6);
      const caToC = stepBetween(xyz, xyz, lattice, at + 6, at + 9);
      angles[to++] = dihedralOf(stepBetween(xyz, xyz, lattice, at, at + 3), nToCa, caToC);
      angles[to++] = dihedralOf(nToCa, caToC, stepBetween(xyz, xyz, lattice, at + 9, at + 12));
    }
    return angles;
  }

  override conclude(angles: Float64Array[]): Table {
    const ca = this.backboneAtoms.slice(2, undefined, 5);
    const { length, resindices, resids, universe, topology } = ca;
    const resnames = topology.data.resnames ? ca.resnames : [];
    const { frames, times } = this;
    const nRows = length * frames.length;
    const frameOf = (row: number): number => Math.floor(row / length);
    const angle = (which: 0 | 1): Float64Array =>
      new Float64Array(nRows).map((_, row) => angles[frameOf(row)][2 * (row % length) + which]);
    warnOfMissingTimes(universe);
    return makeTable({
      frame: new Int32Array(nRows).map((_, row) => frames[frameOf(row)]),
      time: new Float64Array(nRows).map((_, row) => times[frameOf(row)]),
      resindex: new Int32Array(nRows).map((_, row) => resindices[row % length]),
      resid: new Int32Array(nRows).map((_, row) => resids[row % length]),
      resname: Array.from({ length: nRows }, (_, row) => resnames[row % length] ?? ""),
      phi: angle(0),
      psi: angle(1),
    });
  }

  /** How often each pair of φ and ψ occurs, in bins of 5°. */
  override plot(): Chart {
    const [phi, psi] = ["phi", "psi"].map((name) => numericColumn(this.table, name));
    const binOf = (angle: number): number => Math.min(BINS - 1, Math.floor((angle + 180) / BIN_DEGREES));
    const counts = new Float64Array(BINS * BINS);
    for (let row = 0; row < phi.length; row++)
      if (!Number.isNaN(phi[row] + psi[row])) counts[binOf(phi[row]) * BINS + binOf(psi[row])]++;
    const axis = { nBins: BINS, range: [-180, 180], ticks: [-180, -120, -60, 0, 60, 120, 180] } as const;
    return heatMap(counts, {
      x: { ...axis, title: "φ (°)" },
      y: { ...axis, title: "ψ (°)" },
      title: "Count",
      log: true,
    });
  }
}
