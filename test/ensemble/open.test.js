import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Ensemble, Universe } from "pmda";
import { byFrame, scratchFolder, warningsOf } from "../support/systems.js";
import { needs, tool } from "../support/tools.js";
import { replicasOf, writeMdcrd, writeNetcdf, writeTopology } from "./replicas.js";

describe("Ensemble.open", () => {
  const root = scratchFolder();
  let [topology, path, count] = [undefined, undefined, 0];
  beforeEach(() => {
    const folder = String(count++);
    path = (...names) => root(folder, ...names);
    mkdirSync(path());
    topology = writeTopology(path("system.gro"));
  });
  const open = (replicas, sort = "temperature", options = {}) =>
    Ensemble.open(topology, replicas, { sort, ...options });
  const at = (temperatures) => temperatures.map((temperature) => ({ temperature }));
  const write = (name, replica, temperatures, options) => writeNetcdf(path(name), replica, at(temperatures), options);
  const numbered = (names) => names.map((name, replica) => write(name, replica, [300 + replica]));
  const plain = (nReplicas, nFrames) =>
    Array.from({ length: nReplicas }, (_, k) => writeNetcdf(path(`r${k}.nc`), k, Array(nFrames).fill({})));

  describe("finding the replicas", () => {
    for (const names of [
      ["rem.nc.098", "rem.nc.099", "rem.nc.100"],
      ["ala2.9", "ala2.10", "ala2.11"],
      ["md_0.nc", "md_1.nc", "md_2.nc"],
    ])
      it(`counts on from ${names[0]}`, async () => {
        const files = numbered(names);
        assert.deepEqual((await open(files[0], "none")).states.array("file"), files);
      });

    it("reads the number before .gz, and takes packed and plain files together", async () => {
      for (const file of numbered(["rem.0", "rem.1", "rem.2"]).filter((_, replica) => replica !== 1)) {
        writeFileSync(`${file}.gz`, gzipSync(readFileSync(file)));
        rmSync(file);
      }
      assert.deepEqual(replicasOf(await open(path("rem.0.gz"))), [[0], [1], [2]]);
    });

    it("takes a glob pattern's matches as replicas", async () => {
      for (const folder of ["sim2", "sim10"]) mkdirSync(path(folder));
      numbered(["sim2/md.nc", "sim10/md.nc"]);
      assert.deepEqual(replicasOf(await open(path("sim*/md.nc"), "none")), [[0], [1]]);
    });

    it("refuses a gap, and warns of files that it leaves out", async () => {
      const files = numbered(["rem.00", "rem.01", "rem.02", "rem.3", "x.0", "x.2", "plain.nc"]);
      await assert.rejects(open(path("x.0")), {
        name: "FileError",
        message: /x\.1: this replica is missing, but x\.2/,
      });
      assert.match(
        String(await warningsOf(() => open(files[1]))),
        /rem\.01 to rem\.02, and leaves out rem\.00, rem\.3/,
      );
      await assert.rejects(open(path("plain.nc")), /no number/);
      await assert.rejects(open(path("rem.04")), /no such file/);
      await assert.rejects(open([files[0], files[1], files[0]]), /rem\.00 is among the replicas twice/);
      await assert.rejects(open([]), /at least one file/);
      await assert.rejects(open(files, "temp"), /sort must be one of/);
    });

    it("joins chains of restarts, listed or found", async () => {
      const chains = [
        [write("a.0", 0, [300, 310]), write("b.0", 0, [310], { first: 2 })],
        [write("a.1", 1, [310]), write("b.1", 1, [300, 300], { first: 1 })],
      ];
      const expected = [[0, 1, 1], [1, 0, 0]]; // prettier-ignore
      assert.deepEqual(replicasOf(await open(chains)), expected);
      assert.deepEqual(replicasOf(await open([chains[0]])), expected);
      write("a.2", 2, [320]);
      await assert.rejects(open([chains[0]]), /b\.0: it is the first of 2 replicas, but .*a\.0 of 3/);
    });

    it("is as long as the shortest replica, with a warning", async () => {
      const files = [write("r.0", 0, [300, 300, 300]), write("r.1", 1, [310, 310])];
      const warnings = await warningsOf(async () => assert.deepEqual(replicasOf(await open(files)), [[0, 0], [1, 1]])); // prettier-ignore
      assert.match(String(warnings), /from 2 to 3 frames.*r\.1/);
    });
  });

  describe("sorting by what the frames record", () => {
    it("undoes any exchanges, in files of mixed formats", async () => {
      const LADDER = [281.337, 300, 300.02, 1000.125, 1210.1];
      const permutation = fc.shuffledSubarray([...LADDER.keys()], { minLength: LADDER.length });
      let run = 0;
      await fc.assert(
        fc.asyncProperty(fc.array(permutation, { minLength: 2, maxLength: 6 }), async (held) => {
          const files = LADDER.map((_, replica) => {
            const temperatures = held.map((row) => LADDER[row[replica]]);
            const name = `${run++}`;
            return replica % 2 ? write(name, replica, temperatures) : writeMdcrd(path(name), replica, temperatures);
          });
          const ensemble = await open(files);
          assert.deepEqual(
            replicasOf(ensemble),
            LADDER.map((_, state) => held.map((row) => row.indexOf(state))),
          );
          for (const member of ensemble.members)
            assert.deepEqual(
              byFrame(member, ({ time }) => time),
              held.map((_, frame) => 2 * frame),
            );
        }),
        { seed: 5, numRuns: 15 },
      );
    });

    const twoDimensions = () => {
      const STATES = [[1, 1], [2, 1], [1, 2], [2, 2]]; // prettier-ignore
      const stateOf = (indices) => ({ indices, values: [290 + 10 * indices[0], 2.5 + indices[1]] });
      return STATES.map((_, k) =>
        writeNetcdf(path(`m.${k}`), k, [STATES[k], STATES[(k + 1) % 4]].map(stateOf), { kinds: [1, 4] }),
      );
    };

    it("orders indices by their first dimension first, and tells what else each state is", async () => {
      const ensemble = await open(twoDimensions(), "indices");
      assert.deepEqual(replicasOf(ensemble), [[0, 3], [2, 1], [1, 0], [3, 2]]); // prettier-ignore
      assert.deepEqual(ensemble.states.object(1), { member: 1, temperature: 300, pH: 4.5, indices: [1, 2] });
    });

    it("sorts by pH", async () => {
      const files = [
        [7, 0],
        [0, 7],
      ].map((row, k) =>
        // prettier-ignore
        writeNetcdf(path(`p.${k}`), k, row.map((pH) => ({ values: [pH] })), { kinds: [4] }),
      );
      const ensemble = await open(files, "pH");
      assert.deepEqual(replicasOf(ensemble), [[1, 0], [0, 1]]); // prettier-ignore
      assert.deepEqual(ensemble.states.array("pH"), [0, 7]);
    });

    it("names the frame and the files of a state that is there twice, unknown or not recorded", async () => {
      const first = write("r.0", 0, [300, 310, 300]);
      for (const [files, message] of [
        [
          [first, write("twice", 1, [310, 300, 300])],
          /twice, frame 2: it holds 300 K, and so does .*r\.0\. No file holds 310 K/,
        ],
        [
          [first, write("odd", 1, [310, 305, 310])],
          /odd, frame 1: it holds 305 K, which no replica .* No file holds 300 K/,
        ],
        [[first, plain(1, 3)[0]], /r0\.nc, frame 0: it records no temperature/],
        [
          [first, [write("a", 1, [310, 300]), write("b", 1, [300], { first: 2 })]],
          /b, frame 0: .*frame 2 of the ensemble/,
        ],
        [twoDimensions(), /m\.2, frame 0: it holds 300 K, and so does .*m\.0\. Try \{ sort: "indices" \}/],
      ])
        await assert.rejects(open(files), { name: "FormatError", message });
    });

    it("refuses replicas that are out of step, until their overlaps are dropped", async () => {
      const files = [
        write("r.0", 0, [300, 300, 300, 300]),
        [write("a", 1, [310, 310, 310]), write("b", 1, [310, 310], { first: 2 })],
      ];
      await warningsOf(() => assert.rejects(open(files), /b, frame 0: the replicas are out of step: it is at 4 ps/));
      assert.deepEqual(replicasOf((await open(files, "temperature", { continuous: true })).members[1]), [1, 1, 1, 1]);
    });

    it("warns if no sort is chosen for replicas that could be sorted", async () => {
      const files = numbered(["r.0", "r.1"]);
      assert.match(String(await warningsOf(() => Ensemble.open(topology, files))), /sort: "temperature"/);
      assert.deepEqual(await warningsOf(() => open(files, "none")), []);
    });
  });

  describe("sorting by a table", () => {
    const xvg = (...rows) => {
      writeFileSync(path("index.xvg"), ["# comment", '@ title "x"', ...rows, ""].join("\n"));
      return { table: path("index.xvg") };
    };

    it("takes a row for each frame, and has members report their state", async () => {
      const table = [[320, 300, 310], [300, 310, 320]]; // prettier-ignore
      const ensemble = await open(plain(3, 2), { table, of: "temperature" });
      assert.deepEqual(replicasOf(ensemble), [[1, 0], [2, 1], [0, 2]]); // prettier-ignore
      assert.deepEqual(ensemble.members[2].trajectory.source.header(1).state, { temperature: 320 });
    });

    it("matches a file's rows by time, each for the frames after it", async () => {
      const ensemble = await open(plain(3, 6), xvg("0.00 0 1 2", "1.00 1 0 2", "4.00 1 2 0", "7.00 2 1 0"));
      assert.deepEqual(replicasOf(ensemble.members[0]), [0, 1, 1, 2, 2, 2]);
      assert.deepEqual(replicasOf(ensemble.members[1]), [1, 0, 0, 0, 1, 1]);
      assert.deepEqual(ensemble.states.array("indices"), [[1], [2], [3]]);
    });

    it("refuses a table that does not fit the replicas", async () => {
      const files = plain(2, 4);
      for (const [rows, message] of [
        [["0 0 1", "2 1 0"], /index\.xvg: the table ends at 2 ps, but frame 3 is at 6 ps/],
        [["1 0 1", "9 1 0"], /starts at 1 ps/],
        [["0 0 1", "3 1 0 2"], /line 4: expected a time and a state for each of 2/],
        [["0 0 1", "3 1 0", "3 0 1"], /line 5: the time 3 ps does not follow/],
        [["0 0 1", "3 1 1", "6 0 1"], /r1\.nc, frame 2: it holds state 1 according to .*xvg, and so does .*r0\.nc/],
        [[], /no rows/],
      ])
        await assert.rejects(open(files, xvg(...rows)), message);
      await assert.rejects(open(files, { table: [[0, 1]] }), /each of the ensemble's 4 frames/);
    });

    it("agrees with gmx trjcat -demux", async function () {
      needs(this, "gmx");
      const gmx = (...args) =>
        execFileSync(tool("gmx"), ["-quiet", ...args], { cwd: path(), input: "0\n", stdio: "pipe" });
      const files = [0, 1, 2].map((replica) => {
        const frame = (i) =>
          readFileSync(topology, "utf8")
            .replace("atoms", `atoms t= ${i}.00000`)
            .replace("   0.000   0.000", `   0.${replica}00   0.${i}00`)
            .replace("0.0 0.0 0.0", "3.0 3.0 3.0");
        writeFileSync(path(`${replica}.gro`), Array.from({ length: 9 }, (_, i) => frame(i)).join(""));
        gmx("trjconv", "-f", `${replica}.gro`, "-o", `md${replica}.xtc`);
        return path(`md${replica}.xtc`);
      });
      const sort = xvg("0.00 0 1 2", "2.00 1 0 2", "4.00 1 2 0", "6.00 2 1 0");
      gmx("trjcat", "-f", ...files, "-demux", sort.table, "-o", "w0.xtc", "w1.xtc", "w2.xtc");
      const theirs = await Promise.all([0, 1, 2].map((k) => Universe.open(topology, path(`w${k}.xtc`))));
      assert.deepEqual(replicasOf(await open(files[0], sort)), theirs.map(replicasOf));
    });
  });
});
