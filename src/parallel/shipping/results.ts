// Values on their way back: copies of each frame's value, and each block's result for the caller.
import { types } from "node:util";
import { ShippingError } from "../../support/errors.js";
import {
  builtinName,
  describe,
  functionName,
  isObject,
  type Kind,
  ownerOf,
  privateNamesIn,
  prototypesOf,
  sourceOf,
  unusualPrototype,
} from "./kinds.js";
import { addressOf, loadedValueAt } from "./libraries.js";
import type { Address, Codec, ParcelNode } from "./parcel.js";
import { tableCodec } from "./table-codec.js";
import { readTape, type Tape, type Tokens, writeTape } from "./tape.js";

type Token = { id: number } | { prototypeOf: number | Address } | { codec: string; data: Tape };

const KEPT_BY_CALLER = new Set(["codec", "symbol", "function", "prototype", "library"]);

function cannotReturn(
  what: string,
  advice = "Return plain data: numbers, arrays, objects, Maps and the like.",
): ShippingError {
  return new ShippingError(`A result holds ${what}, which cannot be sent back from a worker. ${advice}`);
}

const privacy = new WeakMap<object, boolean>();

/** Whether instances have real private members. Shipped classes have none: theirs have become symbols. */
function keepsSecrets(prototype: object): boolean {
  let secret = privacy.get(prototype);
  if (secret === undefined) {
    const owners = [prototype, ...prototypesOf(prototype)].map(ownerOf);
    privacy.set(prototype, (secret = owners.some((owner) => owner && privateNamesIn(sourceOf(owner)).length > 0)));
  }
  return secret;
}

/** The worker's side. */
export class ResultSender {
  /** Values that the caller has the original of, and that a copy would not do for. */
  private readonly ids = new Map<unknown, number>();

  constructor(
    nodes: readonly ParcelNode[],
    values: readonly unknown[],
    private readonly codecs: readonly Codec[],
  ) {
    nodes.forEach(({ kind, keys, members }, id) => {
      const isIncomplete = members?.some((member) => isObject(member) && "withheld" in member) || keys?.some(isObject);
      if (isIncomplete || KEPT_BY_CALLER.has(kind)) this.ids.set(values[id], id);
    });
  }

  /** What cannot be copied is kept as it is: `reduce` may have a use for it, and `send` refuses it if it stays. */
  snapshot(value: unknown): unknown {
    return isObject(value) ? readTape(writeTape(value, this.local), (token) => token) : value;
  }

  send(result: unknown): Tape {
    const { tags, numbers, parts, shapes } = writeTape(result, this.remote);
    if (shapes.some(({ keys }) => keys.some((key) => typeof key === "symbol"))) {
      throw cannotReturn(
        "an instance with private or symbol-keyed fields",
        "Make them ordinary fields, or return plain data.",
      );
    }
    return { tags: new Uint8Array(tags), numbers: new Float64Array(numbers), parts, shapes };
  }

  private codecFor(value: object): Codec | undefined {
    for (const codec of this.codecs) if (codec.matches(value)) return codec;
    return undefined;
  }

  private readonly local: Tokens = {
    forPrototype: (prototype) => prototype,
    forValue: (value, kind) => {
      if (kind === undefined || typeof value === "symbol") return value;
      const codec = this.codecFor(value);
      if (codec?.pin) return codec.pin(value);
      if (this.ids.has(value)) return value;
      if (codec === tableCodec) return codec.decode(this.snapshot(codec.encode(value)) as never);
      const prototype = unusualPrototype(value, kind);
      return codec || (prototype && keepsSecrets(prototype)) ? value : undefined;
    },
  };

  private readonly remote: Tokens = {
    forPrototype: (prototype): Token => {
      const id = this.ids.get(prototype);
      if (id !== undefined) return { id };
      const owner = ownerOf(prototype);
      const name = (owner && functionName(owner)) || "an unnamed class";
      if (builtinName(prototype)) return { prototypeOf: { loader: "global", module: "", path: [name] } };
      const address = owner && addressOf(owner);
      const place = this.ids.get(owner) ?? (address?.loader === "pmda" ? address : undefined);
      if (place !== undefined) return { prototypeOf: place };
      throw cannotReturn(
        `an instance of ${name}`,
        "Define its class outside the code that workers run, or return plain data.",
      );
    },
    forValue: (value, kind: Kind | undefined): Token | undefined => {
      const id = typeof value === "function" ? undefined : this.ids.get(value);
      if (id !== undefined) return { id };
      if (typeof value === "symbol") throw cannotReturn("a symbol");
      const codec = this.codecFor(value);
      if (codec) return { codec: codec.name, data: this.send(codec.encode(value)) };
      if (types.isPromise(value)) throw cannotReturn("a Promise", "The code that workers run must not be async.");
      if (kind === undefined) throw cannotReturn(describe(value));
      const prototype = unusualPrototype(value, kind);
      if (prototype && keepsSecrets(prototype)) throw cannotReturn(`${describe(value)} with private fields`);
      return undefined;
    },
  };
}

/** The caller's side. */
export function resultReceiver(originals: readonly unknown[], codecs: readonly Codec[]): (sent: unknown) => unknown {
  const resolve = (sent: unknown): unknown => {
    const token = sent as Token;
    if ("id" in token) return originals[token.id];
    if ("prototypeOf" in token) {
      const place = token.prototypeOf;
      return Reflect.get((typeof place === "number" ? originals[place] : loadedValueAt(place)) as object, "prototype");
    }
    const value = codecs.find(({ name }) => name === token.codec)?.decode(receive(token.data) as never);
    if (!types.isPromise(value)) return value;
    value.catch(() => {}); // Nobody waits for it.
    throw cannotReturn(`a ${token.codec} that the worker made`);
  };
  const receive = (sent: unknown): unknown => readTape(sent as Tape, resolve);
  return receive;
}
