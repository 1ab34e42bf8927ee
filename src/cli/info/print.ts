import { basename } from "node:path";
import { counted, grouped, shortNumber } from "../../display/format.js";
import { type Summary, viewText } from "../../display/views.js";
import type { AtomGroup } from "../../model/atom-group.js";
import { listPaths } from "../../model/open-files.js";
import { atomFacts } from "../../model/summary.js";
import type { Topology } from "../../model/topology.js";
import { ArgumentError, FileError } from "../../support/errors.js";
import { warn } from "../../support/warn.js";
import { select } from "../inputs/select.js";
import { say } from "../messages.js";
import { type FileFacts, survey, type Survey } from "./survey.js";

interface InfoOptions {
  readonly select?: string;
  readonly format?: string;
  readonly json?: boolean;
}

type Fact = readonly [label: string, text: string];

const SIZES = ["bytes", "kB", "MB", "GB", "TB"];

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(bytes || 1) / 3), SIZES.length - 1);
  return `${shortNumber(bytes / 1000 ** power, 3)} ${SIZES[power]}`;
}

function frameLines({ frames, start, end, dt, dimensions, state }: FileFacts): Fact[] {
  if (!frames) return [["frames", "none"]];
  const time = (ps: number | null | undefined): string => shortNumber(ps ?? NaN, 7);
  const times = frames > 1 ? `${time(start)} to ${time(end)} ps, ${time(dt)} ps apart` : `${time(start)} ps`;
  const sides = dimensions?.map((value) => value.toFixed(2));
  const states = Object.entries(state ?? {}).map(([quantity, value]) => `${quantity} ${value}`);
  return [
    ["frames", grouped(frames)],
    ["times", start === null ? "none" : times],
    ["cell", sides ? `${sides.slice(0, 3).join(" × ")} Å; ${sides.slice(3).join("°, ")}°` : "none"],
    ...(states.length ? [["first state", states.join(", ")] as const] : []),
  ];
}

function summaryOf({ facts, universe, hasTopology }: Survey, selected?: AtomGroup): Summary {
  const { guessed } = universe.topology;
  const lines: (Fact | false | undefined)[] = [
    ["format", `${facts.format}, ${sizeText(facts.bytes)}`],
    ...(hasTopology ? atomFacts(universe.atoms) : [["atoms", grouped(facts.atoms)] as const]),
    !!facts.bonds && ["bonds", grouped(facts.bonds)],
    ...frameLines(facts),
    ["holds", facts.holds.join(", ") || "nothing"],
    hasTopology && guessed.length > 0 && ["guessed", `${guessed.join(", ")}, when needed`],
    ...(selected ? atomFacts(selected).map(([label, text]) => [`selected ${label}`, text] as const) : []),
  ];
  return { title: facts.path, facts: lines.filter((line) => !!line) };
}

/** A file that cannot be read is reported, and does not hide the others. */
async function surveyAll(paths: readonly string[], format: string | undefined): Promise<Survey[]> {
  const surveys: Survey[] = [];
  let topology: Topology | undefined;
  for (const path of paths) {
    try {
      const found = await survey(path, format, topology);
      surveys.push(found);
      if (found.hasTopology) topology = found.universe.topology;
      else if (topology && found.facts.frames && topology.nAtoms !== found.facts.atoms)
        warn(
          `${path} has ${counted(found.facts.atoms, "atom")}, but ${basename(topology.source)} has ${grouped(topology.nAtoms)}.`,
        );
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      say(error.message);
      process.exitCode = 1;
    }
  }
  return surveys;
}

export async function printInfo(files: readonly string[], options: InfoOptions): Promise<void> {
  const surveys = await surveyAll(listPaths("A file's name", files), options.format);
  const selected = surveys.map(({ universe, hasTopology }) =>
    hasTopology && options.select !== undefined ? select(universe, options.select) : undefined,
  );
  if (options.select !== undefined && surveys.length && !selected.some(Boolean))
    throw new ArgumentError("--select needs a topology among the files.");
  if (options.json) {
    const all = surveys.map(({ facts }, i) => ({ ...facts, selected: selected[i]?.length }));
    return void process.stdout.write(`${JSON.stringify(all, null, 2)}\n`);
  }
  const summaries = surveys.map((found, i) => summaryOf(found, selected[i]));
  const lengths = surveys.flatMap(({ facts, hasTopology }) =>
    hasTopology && (facts.frames ?? 0) < 2 ? [] : [facts.frames ?? 0],
  );
  // Of different systems, a sum would mean nothing.
  if (lengths.length > 1 && surveys.every(({ facts }) => facts.atoms === surveys[0].facts.atoms)) {
    const frames = counted(
      lengths.reduce((sum, length) => sum + length),
      "frame",
    );
    summaries.push({ title: `${frames} in ${lengths.length} trajectories`, facts: [] });
  }
  if (summaries.length) process.stdout.write(`${viewText(summaries)}\n`);
}
