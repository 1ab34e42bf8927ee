import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { AbortError, AnalysisCollection, AnalysisFromFunction, ArgumentError, Ensemble, FileError } from "pmda";
import { fit, runBlock, Universe, WriteTrajectory } from "pmda";
import { startKernel } from "../../support/kernel.js";
import { eventually, startScript } from "../../support/processes.js";
import { randomUniverse, sample, warningsOf } from "../../support/systems.js";
import { FORMATS, freshFolder, fullSystem, RESTARTS, SERIAL, write } from "./support.js";

describe("writing safely", () => {
  const path = freshFolder();
  const { atoms } = fullSystem();
  const contents = () =>
    Object.fromEntries(fs.readdirSync(path()).map((name) => [name, fs.readFileSync(path(name), "latin1")]));
  const failAt =
    (bad) =>
    (_, { frame }) =>
      frame !== bad || assert.fail("the filter fails");
  const neverRuns = { backend: { apply: () => assert.fail("a block started") } };
  const posixOnly = (test) => (process.platform === "win32" ? undefined : test);

  /** The run must fail, and leave the folder as it was. */
  async function assertHarmless(run, error) {
    const before = contents();
    await assert.rejects(run, error);
    assert.deepEqual(contents(), before);
  }

  it(
    "replaces a file only with overwrite, and keeps its mode and a link to it",
    posixOnly(async () => {
      fs.writeFileSync(path("a.nc"), "old", { mode: 0o640 });
      fs.symlinkSync("a.nc", path("link.nc"));
      await assertHarmless(() => write(atoms, path("a.nc"), {}, neverRuns), /a\.nc: the file exists.*overwrite/);
      await write(atoms, path("link.nc"), { overwrite: true });
      assert.match(contents()["a.nc"], /^CDF/);
      assert.deepEqual([fs.statSync(path("a.nc")).mode & 0o777, fs.readlinkSync(path("link.nc"))], [0o640, "a.nc"]);
    }),
  );

  it(
    "never replaces an input, by any of its names",
    posixOnly(async () => {
      await write(atoms, path("in.nc"), { topology: path("in.pdb") });
      fs.symlinkSync("in.nc", path("soft.nc"));
      fs.linkSync(path("in.pdb"), path("hard.pdb"));
      const u = await Universe.open(path("in.pdb"), path("in.nc"));
      const overwrite = true;
      const fitted = atoms.universe.transform(fit(atoms.slice(0, 1), u.atoms.slice(0, 1)));
      for (const from of [u, u.inMemory(), fitted]) {
        for (const name of ["in.nc", "soft.nc", "in.pdb", "hard.pdb"])
          await assertHarmless(() => write(from.atoms, path(name), { overwrite }, neverRuns), /an input of the run/);
        const topology = path("hard.pdb");
        await assertHarmless(() => write(from.atoms, path("b.nc"), { overwrite, topology }, neverRuns), /an input/);
      }
    }),
  );

  it("refuses two outputs of one name, and names that cannot be written", async () => {
    const writers = () => [0, 1].map(() => new WriteTrajectory(atoms, path("a.nc"), { overwrite: true }));
    await assertHarmless(() => new AnalysisCollection(writers()).run(neverRuns), /two outputs/);
    await assertHarmless(() => write(atoms, path("a.pdb"), { topology: path("a.pdb") }, neverRuns), /two outputs/);
    await assertHarmless(() => write(atoms, path("{frame}.pdb"), {}, { ...neverRuns, frames: [1, 1] }), /two outputs/);
    await assertHarmless(() => write(atoms, path("no", "a.nc"), {}, neverRuns), /folder does not exist/);
    await assertHarmless(() => write(atoms, path(), { format: "nc", overwrite: true }, neverRuns), /is a folder/);
    await assertHarmless(() => write(atoms, path("{member}.nc"), {}, neverRuns), /only in ensemble/);
    fs.writeFileSync(path("6.pdb"), "old");
    await assertHarmless(() => write(atoms, path("{frame}.pdb"), {}, neverRuns), /6\.pdb: the file exists/);
    const [first, second] = await Promise.allSettled(writers().map((writer) => writer.run(SERIAL)));
    assert.deepEqual([first.status, /another run/.test(second.reason)], ["fulfilled", true]);
  });

  it("refuses bad arguments where they are given", () => {
    const cases = [
      ["a.xtx", {}, /Did you mean "xtc"/],
      ["a.psf", {}, /does not write frames as "psf"/],
      ["a.nc", { format: "TPR" }, /does not write frames/],
      ["a.pdb.gz", {}, /compressed/],
      ["{frames}.pdb", {}, /no placeholder/],
      ["a.nc", { topology: "a.parm7" }, /does not write a topology.*\.psf/],
      ["a.nc", { overwite: true }, /Did you mean "overwrite"/],
      ["a.dcd", { velocities: true }, /DCD.* has no velocities/],
      ["a.nc", { precision: 100 }, /has no precision/],
      ["a.xtc", { precision: 3 }, /1000 for three decimals/],
      ["a.nc", { filter: "name O" }, /filter must be a function/],
      [undefined, {}, /path/],
    ];
    for (const [name, options, message] of cases)
      assert.throws(
        () => new WriteTrajectory(atoms, name, options),
        (e) => e instanceof ArgumentError && message.test(e.message),
        `${message}`,
      );
    assert.throws(() => new WriteTrajectory(atoms.selectAtoms("prop x < 9", { updating: true }), "a.nc"), /updating/);
  });

  it("names the frame and the atom of a value that does not fit", async () => {
    const spoilt = (value) =>
      atoms.universe.transform(({ frame, positions }) => void (frame === 4 && (positions[22] = value))).atoms.slice(3);
    const named = (error) =>
      error instanceof FileError && /atom 7 \("H1" in SOL 3\).*'s y.*frame 4/.test(error.message);
    for (const extension of ["xtc", "mdcrd", "pdb", "gro", "mol2", "rst7"])
      await assertHarmless(() => write(spoilt(-2e7), path(`a.${extension}`)), named);
    for (const extension of Object.keys({ ...FORMATS, ...RESTARTS }))
      await assertHarmless(() => write(spoilt(NaN), path(`a.${extension}`)), /atom 7.*frame 4|[Ff]rame 4.*atom 7/);
    const long = randomUniverse({ nAtoms: 3, names: ["O", "HYDRO1", "H2"] }).atoms;
    for (const name of ["a.pdb", "a.gro"])
      await assertHarmless(() => write(long, path("a.nc"), { topology: path(name) }, neverRuns), /atom 1 .*"HYDRO1"/);
  });

  it("leaves all as it was when a block fails or the run is stopped", async () => {
    for (const name of ["a.nc", "a.xtc", "a0.pdb", "top.psf"]) fs.writeFileSync(path(name), "old");
    const options = { overwrite: true, topology: path("top.psf") };
    for (const name of ["a.nc", "a.xtc", "a{frame}.pdb"]) {
      const run = { backend: "threads", nJobs: 2, nBlocks: 4 };
      await assertHarmless(() => write(atoms, path(name), { ...options, filter: failAt(6) }, run), /filter fails/);
      await assertHarmless(() => write(atoms, path(name), { ...options, filter: () => 1 }), /true or false/);
      const stop = new AbortController();
      const stopper = Object.assign(new AnalysisFromFunction(() => 0, atoms), { conclude: () => stop.abort() });
      const both = new AnalysisCollection([new WriteTrajectory(atoms, path(name), options), stopper]);
      await assertHarmless(() => both.run({ ...SERIAL, signal: stop.signal }), AbortError);
    }
  });

  it("takes back the files of a run if one cannot take its name", async () => {
    fs.writeFileSync(path("a.nc"), "old");
    const intruder = Object.assign(new AnalysisFromFunction(() => 0, atoms), {
      conclude: () => fs.writeFileSync(path("3.pdb"), "another's"),
    });
    const writers = [
      new WriteTrajectory(atoms, path("a.nc"), { overwrite: true }),
      new WriteTrajectory(atoms, path("{frame}.pdb")),
    ];
    await assert.rejects(new AnalysisCollection([...writers, intruder]).run(SERIAL), /3\.pdb: during the run/);
    assert.deepEqual(contents(), { "a.nc": "old", "3.pdb": "another's" });
  });

  it("writes no member's file if the last member fails", async () => {
    const ensemble = await Ensemble.open(sample("ala2.parm7"), sample("rem.nc.000"), { sort: "temperature" });
    const make = (u) =>
      new WriteTrajectory(u.atoms, path("a.nc"), { filter: failAt(u === ensemble.members[3] ? 1 : -1) });
    await assertHarmless(() => ensemble.run(make, { ...SERIAL, stop: 2 }), /member 3/);
  });

  it("shares a topology between writers of the same atoms, whichever of them keeps a frame", async () => {
    const writer = (group, name, filter) =>
      new WriteTrajectory(group, path(name), { filter, topology: path("top.pdb") });
    const others = new AnalysisCollection([writer(atoms, "a.nc"), writer(atoms.slice(3), "b.nc")]);
    await assertHarmless(() => others.run(neverRuns), /top\.pdb: two outputs/);
    const same = [writer(atoms, "a.nc", () => false), writer(atoms, "b.nc"), writer(atoms, "c.nc")];
    await warningsOf(() => new AnalysisCollection(same).run(SERIAL));
    assert.deepEqual(Object.keys(contents()).sort(), ["b.nc", "c.nc", "top.pdb"]);
  });

  it("leaves all as it was after a notebook's stop button, and can write again", async function () {
    this.timeout(120_000);
    fs.writeFileSync(path("a.nc"), "old");
    const kernel = await startKernel({ cwd: path() });
    try {
      await kernel.run(`import { Universe, WriteTrajectory } from "pmda";
        const { atoms } = await Universe.open(${JSON.stringify(sample("villin.xtc"))}), overwrite = true;`);
      for (const backend of ["threads", "serial"]) {
        const running = kernel.run(`await new WriteTrajectory(atoms, "a.nc", { overwrite, filter: (_, { frame }) => {
          while (frame > 30); return true } }).run({ nJobs: 1, backend: "${backend}" })`);
        const drafts = () => fs.readdirSync(path(), { recursive: true });
        await eventually("a part is on disk", () => drafts().length > 2);
        kernel.interrupt();
        assert.equal((await running).error?.ename, "AbortError");
        // On a busy machine the cell ends before its run has.
        await eventually("the drafts are gone", () => fs.readdirSync(path()).length === 1);
        assert.deepEqual(contents(), { "a.nc": "old" });
      }
      const { outputs } = await kernel.run(`await new WriteTrajectory(atoms, "a.nc", { overwrite }).run({ stop: 2 })`);
      assert.match(outputs.at(-1).data["text/html"], /<th>path<.*a\.nc/s);
    } finally {
      await kernel.close();
    }
  });

  it("writes nothing if the filter keeps nothing, and says so", async () => {
    const { warnings, table } = await write(atoms, path("a.nc"), { filter: () => false, topology: path("a.psf") });
    assert.deepEqual([contents(), table.numRows(), /kept no frame/.test(warnings)], [{}, 0, true]);
  });

  it("is not harmed by a block that runs twice, during the run or after it", async () => {
    const late = [];
    const backend = {
      async apply(jobs, run) {
        for (const job of jobs) await runBlock(job, run);
        for (const job of jobs) await runBlock(job, { emit() {} });
        late.push(...jobs);
      },
    };
    for (const name of ["a.nc", "a.xtc", "{frame}.pdb"]) await write(atoms, path(name), {}, { backend, nBlocks: 3 });
    for (const job of late) await runBlock(job, { emit() {} });
    const twice = contents();
    for (const name of Object.keys(twice)) fs.rmSync(path(name));
    for (const name of ["a.nc", "a.xtc", "{frame}.pdb"]) await write(atoms, path(name));
    assert.deepEqual(twice, contents());
  });

  const script = (body) => `
    import { Universe, WriteTrajectory } from "pmda";
    const { atoms } = await Universe.open(${JSON.stringify(sample("villin.xtc"))});
    const write = (name, filter, run) =>
      new WriteTrajectory(atoms, ${JSON.stringify(path())} + "/" + name, { overwrite: true, filter }).run({ progress: false, ...run });
    const slowly = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200) !== "";
    ${body}`;

  it(
    "leaves all as it was when the disk has no room",
    posixOnly(() => {
      for (const name of ["a.nc", "a.xtc", "a0.trr"]) fs.writeFileSync(path(name), "old");
      const before = contents();
      const text = script(`for (const name of ["a.nc", "a.xtc", "a{frame}.trr"])
      await write(name, undefined, { backend: "serial", nBlocks: 120 }).catch((error) => console.log(String(error)));`);
      const limited = ["-c", 'ulimit -f 80; exec "$@"', "sh", process.execPath, "--input-type=module", "-e", text];
      const { stdout } = spawnSync("sh", limited, { encoding: "utf8", cwd: new URL("../../..", import.meta.url) });
      assert.equal(stdout.match(/^FileError: .*: cannot be written: file too large/gm)?.length, 3, stdout);
      assert.deepEqual(contents(), before);
    }),
  );

  for (const [ending, onProgress, signal, expected] of [
    ["Ctrl-C", `console.log("going")`, "SIGINT", [null, "SIGINT"]],
    ["a kill", `console.log("going")`, "SIGTERM", [null, "SIGTERM"]],
    ["process.exit", `console.log("going"), process.exit(3)`, undefined, [3, null]],
    [
      "the script's own handler",
      `process.once("SIGINT", () => process.exit(4)), console.log("going")`,
      "SIGINT",
      [4, null],
    ],
  ]) {
    it(
      `leaves all as it was after ${ending}`,
      posixOnly(async () => {
        fs.writeFileSync(path("a0.trr"), "old");
        const run = `{ nJobs: 1, onProgress: ({ done }) => done > 1 && (${onProgress}) }`;
        const { child, line, exited } = startScript(script(`await write("a{frame}.trr", slowly, ${run});`));
        await line();
        if (signal) child.kill(signal);
        assert.deepEqual([await exited, contents()], [expected, { "a0.trr": "old" }]);
      }),
    );
  }

  it("leaves no listener on the process", async () => {
    const counts = () => ["exit", "SIGINT", "SIGTERM"].map((event) => process.listenerCount(event));
    const before = counts();
    await write(atoms, path("a.nc"));
    assert.deepEqual(counts(), before);
  });
});
