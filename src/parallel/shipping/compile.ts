// Rebuilds a function. Its variables are bound afterwards, so that functions may refer to each other.
import { compileFunction } from "node:vm";
import { ShippingError } from "../../support/errors.js";
import { TextCache } from "./cache.js";
import { type Code, PRIVATE_KEY, RESERVED } from "./parcel.js";

type Factory = (parent: unknown, locked: object) => [bind: (values: unknown[]) => void, fn: object];

export interface Compiled {
  readonly fn: object;
  /** Takes a value for each of the code's paths. */
  bind(values: readonly unknown[]): void;
}

const factories = new TextCache<Factory>();

function factoryFor(code: Code, variables: readonly string[]): Factory {
  const { opening, source, file, line, column } = code;
  const declared = [`${RESERVED}home`, ...variables].join(", ");
  const keys = code.privateNames.map((name) => `const ${RESERVED}private_${name} = ${RESERVED}key("${name}");`);
  const adopt = variables.includes(`${RESERVED}super`) ? `${RESERVED}home.__proto__ = ${RESERVED}super;` : "";
  const bind = `(${RESERVED}values) => { [${variables.join(", ")}] = ${RESERVED}values; ${adopt} }`;
  // Strict mode makes writes to frozen objects throw. All this takes one line, the one before the function's own.
  const head = `"use strict"; var ${declared}; ${keys.join(" ")} return [${bind}, ${opening}`;
  return factories.get(`${file}:${line}:${column} ${head}${source}`, () => {
    const parameters = ["key", "parent", "locked"].map((name) => RESERVED + name);
    const body = `${head}\n${" ".repeat(column)}${source}];`;
    const factory = compileFunction(body, parameters, { filename: file || "<shipped>", lineOffset: line - 1 });
    return factory.bind(undefined, (name: string) => Symbol.for(PRIVATE_KEY + name)) as Factory;
  });
}

/** A function that is called on a module gets the module's stand-in as `this`, and must not read `undefined` there. */
const NOT_SENT = new Proxy(
  {},
  {
    get(_, key): unknown {
      if (typeof key === "symbol" || key === "constructor") return undefined;
      throw new ShippingError(
        `A function reads \`this.${key}\` of its module, which workers lack. Use \`${key}\` directly.`,
      );
    },
  },
);

/** The value of a variable of which only some members were sent: a frozen object with just those. */
function assemble(entries: readonly (readonly [readonly string[], unknown])[], depth: number): unknown {
  if (entries[0][0].length === depth) return entries[0][1];
  const keys = new Set(entries.map(([path]) => path[depth]));
  const under = (key: string): typeof entries => entries.filter(([path]) => path[depth] === key);
  const members = Object.create(depth === 0 ? null : NOT_SENT) as object;
  for (const key of keys)
    Object.defineProperty(members, key, { value: assemble(under(key), depth + 1), enumerable: true });
  return Object.freeze(members);
}

/** @param refuse is called when the code assigns to a captured variable */
export function compile(code: Code, parent: unknown, refuse: (variable: string) => never): Compiled {
  const variables = [...new Set(code.paths.map(([variable]) => variable))];
  let scope: Record<string, unknown> = {};
  const locked = {};
  for (const name of code.locked)
    Object.defineProperty(locked, name, { get: () => scope[name], set: () => refuse(name) });
  const [bind, fn] = factoryFor(code, variables)(parent, locked);
  return {
    fn,
    bind(values): void {
      if (variables.length === 0) return;
      const entries = code.paths.map((path, index) => [path, values[index]] as const);
      scope = assemble(entries, 0) as Record<string, unknown>;
      bind(variables.map((name) => scope[name]));
    },
  };
}
