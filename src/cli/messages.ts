// What the command says on stderr.
import { printable } from "../display/format.js";
import type { Flags } from "./flags.js";

/** The two lines with which a selection's error points at the fault. */
const UNDERLINED = /\n {2}(.*)\n +\^+ (character \d+)/;

/** One line on stderr. */
export function say(text: string): void {
  const line = text.replace(UNDERLINED, ' (at $2 of "$1")').trim();
  process.stderr.write(`pmda: ${printable(line.replace(/\s*\n\s*/g, " "))}\n`);
}

/** The library's advice, and what it comes to on the command line. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/Select the atoms from u\.transform\(makeWhole\(group\)\) instead/, "Add --whole, or --autoimage"],
  [/Universe\.open\(…, \{ dt \}\)/, "--dt"],
  [/The Universe has no frames\..*/, "There are no frames. Give a trajectory with -f."],
  [/Open a topology with it: Universe\.open\(.*?\)/, "Give a topology with -s"],
  [/ trajectory\.framesWith\(.*?\) lists those that do\./, " Choose frames that do, with --step or --frames."],
  [/, or open this one with ScalingStudy\.load\(\)/, ", or see this one with pmda bench show"],
  [/ Give a function that starts one of each size\./, ""],
  [/only in ensemble\.run\(\)/, "only with --replicas"],
  [/, or pass \{ periodic: false \}/, ""],
  [/Give more padding, or a center and a size/, "Give more --padding, or --grid-center and --grid-size"],
  [/(Check its|Give) center and size/, "$1 --grid-center and --grid-size"],
];

/** Where a message names an option: `{ name: value }`, `name`, "the option name", "name must be", or in camelCase. */
const OPTION_NAMES = [
  /\{ (\w+)(?:: (true|false|"[^"]*"))? \}/g,
  /(?:[Tt]he option )?`(\w+)`/g,
  /[Tt]he option (\w+)/g,
  /^(\w+)(?:\[\d+\])?(?= must be | is \d)/g,
  /(?<=^|[ (])([a-z]+[A-Z]\w+)(?=[ ,)]|\.(?: |$))/g,
];

/** Names the command's flags where a message of the library names its options. */
export function inTermsOfFlags(message: string, flags: Flags): string {
  const advised = ADVICE.reduce((text, [pattern, advice]) => text.replace(pattern, advice), message);
  const asFlag = (whole: string, option: string, value: unknown): string => {
    if (!Object.hasOwn(flags, option)) return whole;
    const { name } = flags[option];
    if (value === "true" || value === "false") return name.replace(/^--(no-)?/, value === "true" ? "--" : "--no-");
    return typeof value === "string" ? `${name} ${value.slice(1, -1)}` : name;
  };
  return OPTION_NAMES.reduce((text, pattern) => text.replace(pattern, asFlag), advised);
}
