import assert from "node:assert/strict";
import { deserialize, serialize } from "node:v8";
import { pack, unpack } from "#src/parallel/shipping/index.js";

export const HOOKS = { entryPoints: ["singleFrame", "reduce"], callerOnly: ["prepare", "conclude", "results"] };

/** Sends data both ways that backends do. */
export const wire = (data) => deserialize(serialize(structuredClone(data)));

export async function ship(root, codecs = []) {
  const { parcel, receive } = await pack(root, { ...HOOKS, codecs });
  const unpacked = await unpack(wire(parcel), { codecs });
  return { ...unpacked, parcel, back: (result) => receive(wire(unpacked.send(result))) };
}

export const copyOf = async (root, codecs) => (await ship(root, codecs)).value;

export const refused = (root, message) => assert.rejects(pack(root, HOOKS), { name: "ShippingError", message });

/** Runs a shipped function, or an analysis's singleFrame, as a block would. */
export async function runBlock(root) {
  const { value, explain, checkUnchanged } = await ship(root);
  try {
    const result = typeof value === "function" ? value() : value.singleFrame();
    checkUnchanged();
    return result;
  } catch (error) {
    throw explain(error);
  }
}
