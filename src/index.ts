export {
  AbortError,
  ArgumentError,
  BackendError,
  FileError,
  FormatError,
  MissingDataError,
  PmdaError,
  SelectionError,
  ShippingError,
} from "./support/errors.js";
export type { Cell, Dimensions, Vector } from "./support/cell.js";
export { Chart, type ChartSpec } from "./display/chart.js";
export type { Progress } from "./display/progress.js";
export { display } from "./display/views.js";
export { AtomGroup } from "./model/atom-group.js";
export type { FrameRange } from "./model/frame-range.js";
export type { CellLike, UniverseArrays } from "./model/from-arrays.js";
export type { SelectOptions } from "./model/group-query.js";
export type { OpenOptions, Paths } from "./model/open-files.js";
export type { Residue, ResidueGroup } from "./model/residue-group.js";
export type { Frame, Trajectory } from "./model/trajectory.js";
export { autoimage, type AutoimageOptions } from "./model/transformations/autoimage.js";
export { fit, type FitOptions } from "./model/transformations/fit.js";
export { makeWhole } from "./model/transformations/make-whole.js";
export { noJump } from "./model/transformations/no-jump.js";
export type { EditableFrame, FrameFunction } from "./model/transformations/own-function.js";
export type { Transformation } from "./model/transformations/transformation.js";
export { center, type CenterOptions, translate } from "./model/transformations/translate.js";
export { wrap, type WrapOptions } from "./model/transformations/wrap.js";
export { Universe } from "./model/universe.js";
export type { Backend, BackendRun } from "./parallel/backends/backend.js";
export { DaskBackend } from "./parallel/backends/dask/dask-backend.js";
export type { DaskConnectOptions, DaskLocalOptions, DaskSlurmOptions } from "./parallel/backends/dask/options.js";
export { scratch } from "./parallel/block-context.js";
export type { BlockChannel, BlockJob, BlockMessage } from "./parallel/block-job.js";
export { runBlock } from "./parallel/run-block.js";
export type { RunOptions } from "./parallel/run-options.js";
export type { Timing } from "./parallel/timing.js";
export { AnalysisCollection } from "./analysis/collection.js";
export { analysisClass, AnalysisFromFunction } from "./analysis/from-function.js";
export { InterRDF, type InterRDFOptions } from "./analysis/inter-rdf.js";
export { ParallelAnalysisBase } from "./analysis/parallel-analysis-base.js";
export { type Reducer, reducers } from "./analysis/reducers.js";
export { RMSD, type RMSDOptions } from "./analysis/rmsd.js";
export { RMSF, type RMSFOptions } from "./analysis/rmsf.js";
export { RadiusOfGyration, type RadiusOfGyrationOptions } from "./analysis/radius-of-gyration.js";
export type { PeriodicOptions } from "./analysis/between-centres.js";
export { Distance } from "./analysis/distance.js";
export { Angle } from "./analysis/angle.js";
export { Dihedral } from "./analysis/dihedral.js";
export { Ramachandran } from "./analysis/ramachandran/ramachandran.js";
export { MSD, type MSDOptions } from "./analysis/msd/msd.js";
export { Density, type DensityOptions } from "./analysis/density/density.js";
export {
  distanceMatrix,
  distances,
  histogram,
  minimumImage,
  pairsWithin,
  superpose,
} from "./analysis/building-blocks.js";
export { Closest, type ClosestOptions } from "./analysis/closest.js";
export { Contacts, type ContactsOptions } from "./analysis/contacts.js";
export { HydrogenBonds, type HydrogenBondsOptions } from "./analysis/hydrogen-bonds/hydrogen-bonds.js";
export { InterRDFSites } from "./analysis/inter-rdf-sites.js";
export { LeafletFinder, type LeafletFinderOptions } from "./analysis/leaflet-finder.js";
export { q1q2 } from "./analysis/q1q2.js";
export type { StateTable } from "./ensemble/by-table.js";
export type { ReplicaPaths } from "./ensemble/discover.js";
export type { EnsembleResult } from "./ensemble/ensemble-result.js";
export { Ensemble, type EnsembleOptions } from "./ensemble/ensemble.js";
export type { MemberFactory } from "./ensemble/run-members.js";
export type { ReplicaState } from "./formats/format.js";
export type { WriteOptions } from "./analysis/writing/options.js";
export { WriteTrajectory } from "./analysis/writing/write-trajectory.js";
export type { StudyConfiguration, StudyOptions } from "./benchmark/options.js";
export { ScalingStudy } from "./benchmark/scaling-study.js";
