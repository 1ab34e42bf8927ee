import assert from "node:assert/strict";
import { loadContent, studyContent, temporaryFolder } from "./support.js";

describe("a study's figures", () => {
  const path = temporaryFolder();
  const name = '<b>"a.b"</b>';
  const given = [
    { name: "serial", totals: { 1: [97, 100, 103] } },
    { name, totals: { 1: [100, 100], 8: [24, 25, 26], 32: [1, 40] }, cold: { 8: [50] }, run: { io: 2 } },
  ];
  let study;
  before(async () => (study = await loadContent(path("a.json"), studyContent(given, 8))));

  it("draws each, with names as text and nothing undefined", async () => {
    const single = await loadContent(path("b.json"), studyContent([{ name: "serial", totals: { 1: [1] } }]));
    const charts = ["plot", "plotPhases", "plotFractions"].flatMap((method) => [
      study[method](),
      study[method]({ start: "cold" }),
      single[method](),
    ]);
    for (const chart of [...charts, study.plotProjection()])
      assert.doesNotMatch(await chart.toSVG(), /NaN|undefined|Infinity|<b>/);
    assert.throws(() => single.plot({ start: "cold" }), /no cold runs/);
    assert.throws(() => study.plot({ start: "hot" }), /start must be one of/);
  });

  it("has error bars, the ideal line, and crowded runs marked", () => {
    const { hconcat, title } = study.plot().spec;
    const [, , eight, crowded] = hconcat[2].data.values;
    assert.deepEqual(eight, { configuration: name, cores: 8, value: 4, sd: 0.2, low: 3.8, high: 4.2 });
    assert.equal(crowded.crowded, true);
    assert.deepEqual(
      hconcat.map(({ layer }) => layer[0].data.values.at(-1).value),
      [3.125, 1, 32],
    );
    assert.match(title.subtitle.join(), /more workers than cores/);
  });

  it("has a panel for each phase, and fractions of the total", () => {
    const titles = study.plotPhases().spec.concat.map(({ title }) => title);
    assert.deepEqual(titles, ["wait", "Universe", "I/O", "compute", "write", "prepare", "combine", "conclude"]);
    const parts = study.plotFractions().spec.concat[1].data.values.filter((p) => p.workers === "8" && p.fraction);
    assert.deepEqual(
      parts.map(({ phase, fraction }) => `${phase} ${fraction}`),
      ["I/O 0.08", "compute 0.5", "other 0.42"],
    );
  });

  it("labels the projection as one", async () => {
    const chart = study.plotProjection({ upTo: 72 });
    for (const text of [await chart.toSVG(), String(chart)]) assert.match(text, /a projection, not a measurement/);
  });
});
