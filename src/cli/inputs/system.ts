import { openFile } from "../../formats/open.js";
import type { AtomGroup } from "../../model/atom-group.js";
import { listPaths } from "../../model/open-files.js";
import { Universe } from "../../model/universe.js";
import { quoted, wholeNumber } from "../../support/arguments.js";
import { ArgumentError, FileError } from "../../support/errors.js";
import { warn } from "../../support/warn.js";
import type { SystemFlags } from "../shared-flags.js";
import { isDynamic, select, selectSome } from "./select.js";
import { imaged } from "./transform.js";

interface Reference {
  readonly universe: Universe;
  /** Whether its atoms are those of -s, so that a group's indices hold in it too. */
  readonly sharesTopology: boolean;
}

async function openReference(flags: SystemFlags, given: string, { topology }: Universe): Promise<Reference> {
  const paths = listPaths("--ref", given);
  const sharesTopology = !(await openFile(paths[0])).format.readTopology;
  const opened = await (sharesTopology
    ? Universe.open(topology.source, paths, { topologyFormat: flags.topologyFormat })
    : Universe.open(paths));
  if (!opened.trajectory.length) throw new FileError(paths[0], "it has no coordinates, so it cannot be --ref.");
  // It is not moved otherwise, so that what is fitted to it lies on the file as a viewer shows that.
  const whole = opened.trajectory.current.cell !== null && (flags.whole || flags.autoimage !== undefined);
  return { universe: await imaged(opened, { whole }), sharesTopology };
}

/** The members of an ensemble have the same flags, and open their reference once. */
const references = new WeakMap<SystemFlags, Reference>();

/** Atoms are paired by their order, so equal counts do not show that they match. */
function warnOfOtherNames(group: AtomGroup, reference: AtomGroup): void {
  if (group.length !== reference.length || !group.topology.data.names || !reference.topology.data.names) return;
  const [names, others] = [group.names, reference.names];
  const odd = names.findIndex((name, i) => name !== others[i]);
  if (odd >= 0)
    warn(
      `Atoms are paired with those of --ref by their order, and some differ in name, such as ${quoted(names[odd])} of residue ${group.resids[odd]} and ${quoted(others[odd])} of residue ${reference.resids[odd]}.`,
    );
}

/** A trajectory with the transformation flags applied, and its reference: what a command selects its groups from. */
export class System {
  #isReferenceUsed = false;

  private constructor(
    public universe: Universe,
    readonly flags: SystemFlags,
    private readonly reference: Reference,
  ) {}

  /** Gives `use` the system, and refuses a reference that it turns out not to need. */
  static async use<T>(opened: Universe, flags: SystemFlags, use: (system: System) => Promise<T>): Promise<T> {
    const universe = await imaged(opened, flags);
    const reference =
      flags.ref === undefined
        ? { universe: universe.transform(), sharesTopology: true }
        : (references.get(flags) ?? (await openReference(flags, flags.ref, opened)));
    references.set(flags, reference);
    const { trajectory } = reference.universe;
    const { refFrame = 0 } = flags;
    trajectory.seek(
      trajectory.length && wholeNumber("--ref-frame", refFrame, -trajectory.length, trajectory.length - 1),
    );
    const system = new System(universe, flags, reference);
    if (flags.fit !== undefined) {
      const { fit } = await import("../../model/transformations/fit.js");
      const mobile = selectSome(universe, flags.fit, "--fit");
      system.universe = universe.transform(fit(mobile, system.referenceOf(flags.fit), { weights: flags.fitWeights }));
    }
    const made = await use(system);
    if (system.#isReferenceUsed || (flags.ref ?? flags.refFrame) === undefined) return made;
    throw new ArgumentError(`${flags.ref === undefined ? "--ref-frame" : "--ref"} has no effect here without --fit.`);
  }

  /** With `updating`, atoms that depend on the frame are selected again on each. Otherwise they are those of frame 0. */
  group(text: string, updating = false): AtomGroup {
    return updating && isDynamic(text) ? select(this.universe, text, true) : selectSome(this.universe, text);
  }

  /** The reference's atoms that stand for those of `text`. `ownText` selects them where they go by other names. */
  referenceOf(text: string, ownText?: string): AtomGroup {
    const { universe, sharesTopology } = this.reference;
    const group = this.group(text);
    this.#isReferenceUsed = true;
    if (ownText !== undefined) return selectSome(universe, ownText, "--ref-select");
    if (sharesTopology) return universe.groupOf(group.members.indices);
    const reference = selectSome(universe, text, "The selection in --ref");
    warnOfOtherNames(group, reference);
    return reference;
  }
}
