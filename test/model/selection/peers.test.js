import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { openSystem, select } from "../systems.js";

const RECORDS = JSON.parse(readFileSync(new URL("../../fixtures/selections/peers.json", import.meta.url), "utf8"));

describe("selections against other programs", () => {
  for (const { peer, files, parent, answers } of RECORDS) {
    it(`select as ${peer} does in ${parent ?? "all"} of ${files[0]}`, async () => {
      const context = await openSystem(files);
      const dialect = peer.startsWith("CPPTRAJ") ? "amber" : "mdanalysis";
      // CPPTRAJ's masks take no periodic images.
      if (dialect === "amber") context.cell = null;
      const scope = parent ? select(context, parent) : null;
      const ours = Object.keys(answers).map((text) => {
        const atoms = select(context, text, { dialect, scope });
        return [text, [atoms.length, crc32(atoms.join())]];
      });
      assert.deepEqual(Object.fromEntries(ours), answers);
    });
  }
});
