import assert from "node:assert/strict";
import { setHost } from "#src/display/host.js";
import { openProgress } from "#src/display/progress.js";

const at = (done, extra) => ({
  title: "RMSD",
  done,
  total: 2000,
  elapsed: 2,
  framesPerSecond: 500,
  remaining: 2,
  workers: [
    { name: "worker 1", done, total: 1000 },
    { name: "<b>", done: 0, total: 1000 },
  ],
  ...extra,
});

describe("progress in a notebook", () => {
  let outputs;
  beforeEach(() => {
    outputs = [];
    setHost({
      showLive(first) {
        const states = [first];
        outputs.push(states);
        return (next) => states.push(next);
      },
    });
  });
  afterEach(() => setHost(undefined));

  it("is one output, redrawn far less often than it is updated, that ends on the outcome", () => {
    const progress = openProgress();
    for (let done = 0; done < 1000; done++) progress.update(at(done));
    progress.close(at(1000), "stopped");
    progress.update(at(0));
    assert.equal(outputs.length, 1);
    assert.ok(outputs[0].length < 100);
    const last = outputs[0].at(-1);
    assert.equal(last["text/plain"], "RMSD ████████░░░░░░░░ 1,000/2,000 frames · 500 frames/s · stopped after 2.0 s");
    assert.deepEqual(last["text/html"].match(/width:[\d.]+%/g), ["width:100.0%", "width:0.0%"]);
    assert.match(last["text/html"], /&lt;b&gt;/);
  });

  it("shows a status, and links only to the web", () => {
    for (const link of ["http://node:8787/status", "javascript:run()"])
      openProgress().update(at(0, { status: "waiting for 4 jobs", link }));
    const [web, script] = outputs.map(([first]) => first["text/html"]);
    assert.match(web, /waiting for 4 jobs.*2\.0 s left.*href="http:\/\/node:8787\/status"/);
    assert.doesNotMatch(script, /href/);
  });
});

describe("progress outside a notebook", () => {
  const { TERM = "" } = process.env;
  before(() => (process.env.TERM = "xterm"));
  after(() => (process.env.TERM = TERM));

  async function written(stream) {
    let text = "";
    const progress = openProgress({ ...stream, write: (part) => (text += part) });
    progress.update(at(500));
    await new Promise((resolve) => setTimeout(resolve, 250));
    progress.close(at(2000), "done");
    return text;
  }

  it("redraws one line of a terminal, within its width", async () => {
    assert.deepEqual((await written({ isTTY: true, columns: 28 })).split("\r\x1b[2K"), [
      "",
      "RMSD ████░░░░░░░░░░░░ 500/2\r",
      "RMSD ████████████████ 2,000\n",
    ]);
  });

  it("writes nothing to a pipe", async () => {
    assert.equal(await written({}), "");
  });
});
