import { ShippingError } from "../../support/errors.js";
import { type ParcelNode, RESERVED } from "./parcel.js";

const LONGEST_PATH = 12;
const SCRATCH = "`this.scratch(key, () => …)` (in a plain function, pmda's `scratch(key, () => …)`)";

const MAKE_IT_THERE =
  `Make it in the code that workers run, once a worker with ${SCRATCH}; ` +
  "or use it only in prepare() or conclude(), and send plain data.";

/** Why the value in hand cannot be sent. Whoever catches it knows the value's name. */
export class Refusal extends Error {
  constructor(
    reason: string,
    readonly advice = MAKE_IT_THERE,
  ) {
    super(reason);
  }

  about(name: string): ShippingError {
    return new ShippingError(`${name} cannot be sent to workers: ${this.message}. ${this.advice}`);
  }
}

export function changeError(name: string, cause?: unknown): ShippingError {
  return new ShippingError(
    `A worker tried to change ${name}. Each worker has its own copy of \`this\` and of captured variables, so the ` +
      `change would be lost. Return the value from each frame instead, or keep working memory in ${SCRATCH}.`,
    cause === undefined ? undefined : { cause },
  );
}

/** A captured path as its author wrote it: cells reach earlier cells' names through `exports`. */
export function writtenPath(path: readonly string[]): string {
  const shown = path[0] === "exports" && path.length > 1 ? path.slice(1) : path;
  return shown.join(".").replace(RESERVED, "");
}

export function step(via: string | number): string {
  if (typeof via === "number") return `[${via}]`;
  if (via === "") return "";
  return /^#?[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(via) ? `.${via}` : `[${JSON.stringify(via)}]`;
}

/** "`this.options.log`", or "`cache` used by `helper`". */
export function nameOf(nodes: readonly ParcelNode[], id: number): string {
  const steps: string[] = [];
  const from = (start: string): string => {
    if (steps.length > LONGEST_PATH) steps.splice(LONGEST_PATH / 2, steps.length - LONGEST_PATH, " … ");
    return `\`${start}${steps.reverse().join("")}\``;
  };
  for (let node = nodes[id]; node.from >= 0; node = nodes[node.from]) {
    if (node.analysis) return from("this");
    if (node.captured) return `${from(String(node.via))} used by ${functionLabel(nodes, node.from)}`;
    if (node.kind === "function" && node.prototype !== undefined && node.name) return from(node.name);
    const owner = node.kind === "prototype" && nodes[(node.owner as { id: number }).id];
    if (owner && owner.kind === "function") return from(owner.name);
    if (node.from > 0) steps.push(step(node.via));
  }
  return from("value");
}

export function functionLabel(nodes: readonly ParcelNode[], id: number): string {
  const node = nodes[id];
  return node.kind === "function" && node.name ? `\`${node.name}\`` : `the function ${nameOf(nodes, id)}`;
}
