// The engine does not reveal an arrow function's `this`, so it is inferred from who holds the function.
import { ownerOf, prototypesOf, sourceOf } from "./kinds.js";
import { Refusal } from "./messages.js";
import type { Packing } from "./packing.js";
import { idOf } from "./parcel.js";

/** The instance that holds the arrow function, and whose class wrote it. */
export function receiverOf(packing: Packing, id: number, source: string): object {
  const { nodes, originals } = packing.graph;
  for (let at = nodes[id].from; at >= 0 && nodes[at].kind !== "prototype"; at = nodes[at].from) {
    const holder = originals[at] as object;
    const writers = typeof holder === "function" ? [] : prototypesOf(holder).map(ownerOf);
    if (!writers.some((writer) => writer && sourceOf(writer).includes(source))) continue;
    packing.receivers.set(originals[id], holder);
    return holder;
  }
  throw new Refusal(
    "it is an arrow function that uses the `this` of the code around it",
    "Put what it needs in a constant first, as in `const { cutoff } = this`.",
  );
}

/** Two instances of one class that hold the same arrow function leave its `this` in doubt. */
export function checkReceivers({ graph, receivers }: Packing): void {
  if (receivers.size === 0) return;
  graph.nodes.forEach(({ members }, holderId) => {
    const holder = graph.originals[holderId];
    for (const id of members?.map(idOf) ?? []) {
      const receiver = id === undefined ? undefined : receivers.get(graph.originals[id]);
      if (!receiver || receiver === holder || Object.getPrototypeOf(receiver) !== Object.getPrototypeOf(holder))
        continue;
      const refusal = new Refusal(
        "it is an arrow function that uses `this`, and two objects hold it",
        "Make it a method.",
      );
      throw graph.named(refusal, id as number);
    }
  });
}
