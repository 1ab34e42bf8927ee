/* global window */
import assert from "node:assert/strict";
import { copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { writeNotebook } from "../support/cli.js";
import { makeJupyter } from "../support/jupyter.js";
import { needs, tool } from "../support/tools.js";

const NOTEBOOKS = fileURLToPath(new URL("../../notebooks", import.meta.url));
const SCREENSHOTS = fileURLToPath(new URL("../../out/screenshots", import.meta.url));
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const HOSTILE = `<b id='hostile'>$x$&amp;`;

/** WCAG's contrast ratio of two CSS colours, given as `rgb(r, g, b)`. */
function contrast(...colors) {
  const linear = (channel) => (channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4);
  const [dark, light] = colors
    .map((color) => color.match(/[\d.]+/g).map((channel) => linear(channel / 255)))
    .map(([r, g, b]) => 0.2126 * r + 0.7152 * g + 0.0722 * b)
    .sort((a, b) => a - b);
  return (light + 0.05) / (dark + 0.05);
}

describe("JupyterLab in Chromium", function () {
  this.timeout(240_000);
  let jupyter, server, browser, page;

  before(async function () {
    needs(this, "python:jupyterlab", "chromium");
    jupyter = makeJupyter();
    cpSync(join(NOTEBOOKS, "data"), join(jupyter.root, "data"), { recursive: true });
    mkdirSync(SCREENSHOTS, { recursive: true });
    [server, browser] = await Promise.all([
      jupyter.startLab(),
      chromium.launch({ executablePath: tool("chromium"), args: OFFLINE }),
    ]);
    // Tall, since JupyterLab draws only the cells in view.
    page = await browser.newPage({ viewport: { width: 1100, height: 3500 } });
    page.setDefaultTimeout(90_000);
    await page.goto(`${server.url}lab?token=${server.token}`);
    await page.waitForFunction(() => window.jupyterapp);
    await page.evaluate(() => window.jupyterapp.restored.then(() => window.jupyterapp.shell.collapseLeft()));
  });
  after(async () => {
    await browser?.close();
    await jupyter?.close();
  });

  const command = (id, args) =>
    page.evaluate(([id, args]) => window.jupyterapp.commands.execute(id, args).then(() => {}), [id, args]);
  const shown = (selector) => page.locator(`.jp-NotebookPanel:visible .jp-OutputArea-output ${selector}`);
  const outputWith = (text) => page.locator(".jp-NotebookPanel:visible .jp-OutputArea-output", { hasText: text });

  async function open(path) {
    await command("docmanager:open", { path });
    await page.waitForFunction((path) => {
      const { context, sessionContext } = window.jupyterapp.shell.currentWidget;
      return context?.path === path && sessionContext.kernelDisplayStatus === "idle";
    }, path);
  }

  async function runCell(index) {
    await page.evaluate((index) => (window.jupyterapp.shell.currentWidget.content.activeCellIndex = index), index);
    await command("notebook:run-cell");
  }

  async function assertLegible(theme) {
    const background = await page
      .locator(".jp-Notebook:visible")
      .evaluate((node) => window.getComputedStyle(node).backgroundColor);
    const colors = await shown(".pmda :is(td, th, strong, small)").evaluateAll((nodes) =>
      nodes.map((node) => window.getComputedStyle(node).color),
    );
    assert.ok(colors.length > 30);
    for (const color of new Set(colors)) assert.ok(contrast(color, background) > 4.5, `${color} on ${background}`);
    await page.screenshot({ path: join(SCREENSHOTS, `quickstart-${theme}.png`) });
  }

  it("runs the quick start, and draws its progress, tables and charts in both themes", async () => {
    const notebook = JSON.parse(readFileSync(join(NOTEBOOKS, "quickstart.ipynb"), "utf8"));
    for (const cell of notebook.cells) cell.outputs &&= [];
    writeFileSync(join(jupyter.root, "quickstart.ipynb"), JSON.stringify(notebook));
    await open("quickstart.ipynb");
    for (const theme of ["Light", "Dark"]) {
      if (theme === "Dark") {
        await command("apputils:change-theme", { theme: "JupyterLab Dark" });
        await page
          .locator("body[data-jp-theme-light=false]:not(:has(#jupyterlab-splash))")
          .waitFor({ state: "attached" });
      }
      await command("notebook:run-all-cells");
      await shown(".vega-embed :is(canvas, svg.marks)").nth(2).waitFor();
      assert.equal(await outputWith(/120\/120 frames.*done in/).count(), 2);
      assert.equal(await shown("th").getByText("rmsd", { exact: true }).count(), 1);
      assert.equal(await page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count(), 0);
      await assertLegible(theme.toLowerCase());
    }
  });

  describe("with a long run", () => {
    const fileName = `${process.platform === "win32" ? "'$x$&amp;" : HOSTILE}.xtc`;
    before(async () => {
      copyFileSync(join(NOTEBOOKS, "data/villin.xtc"), join(jupyter.root, fileName));
      writeNotebook(join(jupyter.root, "long.ipynb"), [
        `import { InterRDF, Universe } from "pmda";
        const u = await Universe.open("data/villin.pdb.gz", ${JSON.stringify(fileName)}); u`,
        "await new InterRDF(u.atoms, u.atoms).run({ frames: Array.from({ length: 1e5 }, (_, i) => i % 120), nJobs: 2 })",
        "`${u.trajectory.length} frames in process ${process.pid}`",
      ]);
      await open("long.ipynb");
      await runCell(0);
    });

    it("keeps markup in a file's name as text", async () => {
      await outputWith(fileName).waitFor();
      assert.equal(await shown(":is(b, mjx-container)").count(), 0);
    });

    it("moves the progress, stops on request, and keeps the variables", async () => {
      const running = runCell(1);
      const progress = outputWith(/ [1-9][\d,]*\/100,000 frames.* left/);
      const [, first] = / ([\d,]+)\/100,000/.exec(await progress.textContent());
      await progress.filter({ hasNotText: ` ${first}/100,000` }).waitFor();
      await command("notebook:interrupt-kernel");
      await running;
      await outputWith("stopped after").waitFor();
      await outputWith("AbortError").waitFor();
      await runCell(2);
      await outputWith("120 frames in process").waitFor();
    });

    it("restarts during a run, and leaves no worker behind", async () => {
      const pid = Number(/process (\d+)/.exec(await outputWith("in process").textContent())[1]);
      const running = runCell(1);
      await outputWith(/frames.* left/).waitFor();
      await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.restartKernel());
      await running;
      // The workers are threads of that process.
      assert.throws(() => process.kill(pid, 0), { code: "ESRCH" });
      await runCell(2);
      await outputWith("Cannot find name 'u'").waitFor();
    });
  });
});
