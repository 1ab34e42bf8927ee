import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { runProgram } from "../support/cli.js";
import { needs, toolEnv } from "../support/tools.js";
import { copyNotebooks, examplesOf, makeProject, needsOf, PAGES, programOf } from "./pages.js";

const PATIENCE_MS = 170_000;
const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  skipLibCheck: true,
};

function assertNone(page, diagnostics) {
  const describe = ({ file, start, messageText }) =>
    `${page.name}:${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
  assert.equal(diagnostics.length, 0, diagnostics.map(describe).join("\n"));
}

describe("the manual's examples", function () {
  this.timeout(PATIENCE_MS + 10_000);
  const examples = PAGES.map((page) => ({ page, code: programOf(examplesOf(page)) })).filter(({ code }) => code);
  let project, program;
  const sourceOf = (page) => join(project, `${page.name.replace("/", "-")}.ts`);

  before(() => {
    project = makeProject();
    for (const { page, code } of examples) writeFileSync(sourceOf(page), code);
    const sources = examples.map(({ page }) => sourceOf(page));
    program = ts.createProgram(sources, {
      ...OPTIONS,
      types: ["node"],
      typeRoots: [join(project, "node_modules/@types")],
    });
  });
  after(() => rmSync(project, { recursive: true }));

  for (const { page, code } of examples) {
    it(`of ${page.name} have the right types`, () => {
      const file = program.getSourceFile(sourceOf(page));
      assertNone(page, [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
    });

    it(`of ${page.name} run`, async function () {
      needs(this, ...needsOf(code));
      const cwd = sourceOf(page).replace(/\.md\.ts$/, "");
      copyNotebooks(cwd);
      const { outputText } = ts.transpileModule(code, {
        compilerOptions: { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ES2022, inlineSourceMap: true },
        fileName: `${page.name}.ts`,
      });
      writeFileSync(join(cwd, "page.js"), outputText);
      const options = { cwd, env: toolEnv(), timeout: PATIENCE_MS };
      const ran = await runProgram(process.execPath, ["--enable-source-maps", "page.js"], options);
      assert.equal(ran.code, 0, ran.stderr);
    });
  }

  it("that are marked no-run can be parsed", () => {
    for (const page of PAGES) {
      for (const block of page.blocks.filter(({ label }) => label === "ts no-run"))
        assertNone(page, ts.transpileModule(programOf([block]), { reportDiagnostics: true }).diagnostics);
    }
  });

  it("are all labelled so that these tests find them", () => {
    for (const { name, blocks } of PAGES) {
      for (const { label, line } of blocks.filter(({ label }) => /^(ts|typescript|js|javascript)\b/.test(label)))
        assert.match(label, /^ts( no-run)?$/, `${name}:${line}: label it "ts" or "ts no-run"`);
    }
  });
});
