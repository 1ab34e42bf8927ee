// Typed flags. Each is declared under the name of the library's option, so that its value can be passed straight on.
import { type Command, Option } from "commander";
import { oneOf, quoted, refuse, wholeNumber } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";

export interface Flag<Value = unknown> {
  /** As the help shows it: `-j, --jobs <n>`. With `<words...>` it takes several words, and may be repeated. */
  readonly spec: string;
  /** `--jobs` */
  readonly name: string;
  readonly help: string;
  readonly isRequired?: true;
  /** The keys of the flags that cannot be given with this one. */
  readonly excludes?: readonly string[];
  /** The keys of flags, without any of which this one would have no effect. */
  readonly needs?: readonly string[];
  read(words: readonly string[], name: string): Value;
}

export type RequiredFlag<Value> = Flag<Value> & { readonly isRequired: true };
export type Flags = Readonly<Record<string, Flag>>;
type Rules = Pick<Flag, "excludes" | "needs">;

type ValueOf<F> = F extends Flag<infer Value> ? Value : never;
type RequiredKeys<F> = { [Key in keyof F]: F[Key] extends { isRequired: true } ? Key : never }[keyof F];

/** The flags that were given. The others are absent, so that the library's defaults hold. */
export type Values<F> = { readonly [Key in keyof F]?: ValueOf<F[Key]> } & {
  readonly [Key in RequiredKeys<F>]: ValueOf<F[Key]>;
};

type Kind<Value> = (spec: string, help: string, rules?: Rules) => Flag<Value>;

export function kind<Value>(read: Flag<Value>["read"]): Kind<Value> {
  return (spec, help, rules) => ({ spec, name: spec.match(/--[\w-]+/g)?.at(-1) ?? spec, help, read, ...rules });
}

function toNumber(word: string, name: string): number {
  return word.trim() && Number.isFinite(Number(word)) ? Number(word) : refuse(name, "a number", word);
}

function toNumbers(words: readonly string[], name: string): number[] {
  return words.flatMap((word) => word.trim().split(/[\s,]+/)).map((word) => toNumber(word, name));
}

/** True if given; false if its name starts with `--no-`. */
export const toggle = kind((_, name) => !name.startsWith("--no-"));
/** Empty if the word is optional, as in `--autoimage [atoms]`, and was left out. */
export const text = kind(([word = ""]) => word);
export const texts = kind((words) => words);
export const number = kind(([word], name) => toNumber(word, name));
export const count = kind(([word], name) => wholeNumber(name, toNumber(word, name)));
export const countFromZero = kind(([word], name) => wholeNumber(name, toNumber(word, name), 0));
/** Apart by spaces or commas. */
export const numbers = kind(toNumbers);
export const twoNumbers = kind((words, name): readonly [number, number] => {
  const values = toNumbers(words, name);
  return values.length === 2 ? [values[0], values[1]] : refuse(name, "two numbers", values);
});

/** "a, b or c" */
export const either = (words: readonly string[]): string => words.join(", ").replace(/, (?=[^,]+$)/, " or ");

export function choice<const Choice extends string>(
  spec: string,
  choices: readonly Choice[],
  help: string,
  rules?: Rules,
): Flag<Choice> {
  return kind(([word], name) => oneOf(name, word, choices))(spec, `${either(choices)}: ${help}`, rules);
}

export function required<Value>(flag: Flag<Value>): RequiredFlag<Value> {
  return { ...flag, isRequired: true };
}

interface Declared {
  readonly flags: Record<string, Flag>;
  /** The words that followed each flag that was given, by its key. */
  readonly given: Map<string, string[]>;
}

const declared = new WeakMap<Command, Declared>();

/** All that was declared on a command, by key. */
export const flagsOf = (command: Command): Flags | undefined => declared.get(command)?.flags;

function checkRules(key: string, { flags, given }: Declared): void {
  const { name, excludes = [], needs } = flags[key];
  const rival = excludes.find((other) => given.has(other));
  if (rival) throw new ArgumentError(`${name} cannot be used with ${flags[rival].name}.`);
  if (needs && !needs.some((other) => given.has(other)))
    throw new ArgumentError(`${name} has no effect without ${either(needs.map((other) => flags[other].name))}.`);
}

/** Adds flags to a command, under a heading of its help. Returns what reads their values once it is parsed. */
export function declare<F extends Flags>(command: Command, heading: string, flags: F): () => Values<F> {
  const all: Declared = declared.get(command) ?? { flags: {}, given: new Map() };
  declared.set(command, all);
  for (const [key, flag] of Object.entries(flags)) {
    const option = new Option(flag.spec, flag.help + (flag.isRequired ? " (required)" : "")).helpGroup(`${heading}:`);
    all.flags[key] = flag;
    command.addOption(option).on(`option:${option.name()}`, (word: string | null | undefined) => {
      const earlier = all.given.get(key);
      if (earlier?.length && !option.variadic)
        throw new ArgumentError(`${flag.name} is given twice, as ${quoted(earlier[0])} and as ${quoted(word)}.`);
      all.given.set(key, [...(earlier ?? []), ...(typeof word === "string" ? [word] : [])]);
    });
  }
  return () => {
    const entries = Object.entries(flags).flatMap(([key, flag]) => {
      const words = all.given.get(key);
      if (!words && flag.isRequired) throw new ArgumentError(`${flag.name} is missing: ${flag.help}.`);
      if (!words) return [];
      checkRules(key, all);
      return [[key, flag.read(words, flag.name)]];
    });
    return Object.fromEntries(entries) as Values<F>;
  };
}
