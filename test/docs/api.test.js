import assert from "node:assert/strict";
import { join } from "node:path";
import cellCompiler from "@tslab/typescript-for-tslab";
import * as pmda from "pmda";
import typescript from "typescript";
import { runProgram } from "../support/cli.js";
import { readPage, ROOT } from "./pages.js";

describe("docs/api.md", () => {
  it("is what the code declares", async () => {
    const { code, stderr } = await runProgram(process.execPath, [join(ROOT, "scripts/api-reference.js"), "--check"]);
    assert.equal(code, 0, stderr);
  });

  it("has everything that is exported at run time", () => {
    const { prose } = readPage("docs/api.md");
    const absent = Object.keys(pmda).filter((name) => !prose.includes(`\n### ${name}\n`));
    assert.deepEqual(absent, []);
  });
});

// With skipLibCheck, which Arquero needs, a user's compiler turns a type that it cannot read into `any` in silence.
describe("the declarations that users get", () => {
  for (const ts of [typescript, cellCompiler]) {
    it(`are valid in TypeScript ${ts.version}`, () => {
      const types = ts === cellCompiler ? "node_modules/tslab/node_modules/@types" : "node_modules/@types";
      const program = ts.createProgram([join(ROOT, "dist/src/index.d.ts")], {
        strict: true,
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.NodeNext,
        lib: ["lib.es2022.d.ts"],
        types: ["node"],
        typeRoots: [join(ROOT, types), join(ROOT, "node_modules/@types")],
      });
      const own = program.getSourceFiles().filter(({ fileName }) => !fileName.includes("/node_modules/"));
      assert.ok(own.length > 1);
      const errors = own.flatMap((file) => [
        ...program.getSyntacticDiagnostics(file),
        ...program.getSemanticDiagnostics(file),
      ]);
      assert.equal(ts.formatDiagnostics(errors, ts.createCompilerHost({})), "");
    });
  }
});
