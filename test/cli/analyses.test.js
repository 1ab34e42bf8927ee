import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as pmda from "pmda";
import { ANALYSES } from "#src/cli/analyses/index.js";
import { fails, inSampleFolder, parseCsv, rowsOf, succeeds, VILLIN } from "./support.js";

const { autoimage, center, Contacts, Density, Ensemble, fit, HydrogenBonds, makeWhole, RMSD, Universe, wrap } = pmda;
const RUN = { backend: "serial", step: 30 };
const SPLIT = "-s ala2.parm7 -f rem.nc.000";

const polar = (group, by = "element") => [
  HydrogenBonds.guessHydrogens(group, { by }),
  HydrogenBonds.guessAcceptors(group, { by }),
];

/** A command line, the same through the API (given a function that selects), and the table to take of that. */
const CASES = [
  ["rmsd --select 'name CA'", (s) => new RMSD(s("name CA"))],
  [
    "rmsd --mask :1-20@N,CA,C --weights mass --no-superposition --group tail=:30-35 --group 'a b=resid 2'",
    (s) =>
      new RMSD(s("resid 1-20 and name N CA C"), undefined, {
        weights: "mass",
        superposition: false,
        groups: { tail: "resid 30-35", "a b": "resid 2" },
      }),
  ],
  ["rmsf --select 'name CA'", (s) => new pmda.RMSF(s("name CA"))],
  ["rgyr --select protein", (s) => new pmda.RadiusOfGyration(s("protein"))],
  [
    "rgyr --select 'protein and around 6 resid 10' --updating --weights none",
    (s) => new pmda.RadiusOfGyration(s("protein and around 6 resid 10", { updating: true }), { weights: null }),
  ],
  [
    "distance --select :1 --select2 :900 --no-periodic",
    (s) => new pmda.Distance(s("resindex 0"), s("resindex 899"), { periodic: false }),
  ],
  ["angle --select :1 --select2 :9 --select3 :20", (s) => new pmda.Angle(s("resid 1"), s("resid 9"), s("resid 20"))],
  [
    "dihedral --select @1 --select2 @5 --select3 @30 --select4 @90",
    (s) => new pmda.Dihedral(...[0, 4, 29, 89].map((i) => s(`index ${i}`))),
  ],
  ["ramachandran", (s) => new pmda.Ramachandran(s("protein"))],
  [
    "rdf --select 'name OW' --select2 'name HW1' --bins 20 --range 0.5,6 --exclude-same residue --volume 8e4",
    (s) =>
      new pmda.InterRDF(s("name OW"), s("name HW1"), {
        nBins: 20,
        range: [0.5, 6],
        excludeSame: "residue",
        volume: 8e4,
      }),
  ],
  [
    "rdf-sites --select :1-2@N,CA --range 0 8 --exclusion-block 2 2",
    (s) => {
      const group = s("resid 1-2 and name N CA");
      return new pmda.InterRDFSites(group, group, { range: [0, 8], exclusionBlock: [2, 2] });
    },
  ],
  [
    "contacts --select :1-17 --select2 :18-35 --method soft --radius 5 --beta 4 --lambda 1.5 --ref-frame -1",
    (s) =>
      new Contacts(s("resid 1-17"), s("resid 18-35"), {
        method: "soft",
        radius: 5,
        beta: 4,
        lambda: 1.5,
        references: -1,
      }),
  ],
  ["q1q2 --select 'name CA' --radius 8", (s) => pmda.q1q2(s("name CA"), { radius: 8 })],
  [
    "hbonds --guess-by element --between protein water --distance 3.2 --angle 140",
    (s) => new HydrogenBonds(...polar(s("all")), { between: [s("protein"), s("water")], distance: 3.2, angle: 140 }),
  ],
  [
    "hbonds --hydrogens 'name H' --acceptors 'name O' --donors 'name N' --table count",
    (s) => new HydrogenBonds(s("name H"), s("name O"), { donors: "name N" }),
    (run) => run.countByTime(),
  ],
  [
    "hbonds --select protein --guess-by charge --table lifetime --tau-max 2 --intermittency 1",
    (s) => new HydrogenBonds(...polar(s("protein"), "charge")),
    (run) => run.lifetime({ tauMax: 2, intermittency: 1 }),
  ],
  [
    "hbonds --select protein --guess-by element --table residues",
    (s) => new HydrogenBonds(...polar(s("protein"))),
    (run) => run.occupancy({ by: "residue" }),
  ],
  [
    "closest --select protein -n 3 --from-center",
    (s) => new pmda.Closest(s("protein"), s("water"), { n: 3, center: true }),
  ],
  ["leaflets --select 'resname NA CL' --cutoff 12", (s) => new pmda.LeafletFinder(s("resname NA CL"), { cutoff: 12 })],
  [
    "density --select 'name OW' --delta 4 --grid-center 30 -1 15 --grid-size 16 --units molar",
    (s) => new Density(s("name OW"), { delta: 4, center: [30, -1, 15], size: 16, units: "molar" }),
  ],
  [
    "msd --select 'name CA' --dimensions xy --no-unwrap",
    (s) => new pmda.MSD(s("name CA"), { dimensions: "xy", unwrap: false }),
  ],
];

describe("the analysis commands", () => {
  inSampleFolder();
  let u;
  before(async () => (u = await Universe.open("villin.tpr", "villin.xtc")));
  const expected = async (analysis, options = RUN) => (await analysis.run(options)).table.objects();

  for (const [line, make, tableOf = (run) => run.table] of CASES)
    it(`give the API's table, and a chart: ${line}`, async () => {
      const rows = tableOf(await make((text, options) => u.selectAtoms(text, options)).run(RUN)).objects();
      assert.ok(rows.length > 1);
      assert.deepEqual(await rowsOf(`${line} ${VILLIN} --step 30 --plot chart.json --overwrite`), rows);
      assert.match(JSON.parse(readFileSync("chart.json", "utf8")).$schema, /vega-lite/);
    });

  it("are all tried above, and cover every built-in analysis", async () => {
    assert.deepEqual(new Set(CASES.map(([line]) => line.split(" ")[0])), new Set(ANALYSES.map(({ name }) => name)));
    const made = CASES.map(([, make]) => make((text, options) => u.selectAtoms(text, options)));
    const lacking = Object.values(pmda).filter(
      (Kind) => Kind.prototype instanceof pmda.ParallelAnalysisBase && !made.some((one) => one instanceof Kind),
    );
    assert.deepEqual(lacking.map(({ name }) => name).sort(), ["AnalysisFromFunction", "WriteTrajectory"]);
  });

  it("have examples in their help that run", async () => {
    for (const { name } of ANALYSES) {
      const [, example] = /Example:\n {2}pmda (.*)/.exec((await succeeds(`${name} --help`)).stdout);
      const line = example.replace("-s top.tpr -f run*.xtc", VILLIN).replace('"name P"', "@CA").replaceAll('"', "'");
      await succeeds(`${line.replace(/ --plot \S+/, "")} --step 20 -j 1 --overwrite`);
    }
  });

  it("take frames, and any layout of workers", async () => {
    const rmsd = new RMSD(u.selectAtoms("name CA"));
    const line = `rmsd ${VILLIN} --select @CA`;
    assert.deepEqual(await rowsOf(`${line} --frames 7,0 -1`), await expected(rmsd, { frames: [7, 0, -1] }));
    const rows = await expected(rmsd, { start: -20, stop: -2, step: 3 });
    for (const layout of ["-j 2 --blocks 5", "--backend serial --threads 2"]) {
      const { stdout, stderr } = await succeeds(`${line} --start -20 --stop -2 --step 3 ${layout}`);
      assert.deepEqual(parseCsv(stdout), rows);
      assert.match(stderr, /RMSD .* 6\/6 frames .*done in .*\n$/);
    }
  });

  it("compare with another frame, or another file", async () => {
    const ca = u.selectAtoms("name CA");
    u.trajectory.seek(60);
    const fromMiddle = new RMSD(ca);
    await new pmda.WriteTrajectory(u.atoms, "middle.trr").run({ frames: [60], backend: "serial" });
    await new pmda.WriteTrajectory(u.selectAtoms("protein"), "middle.pdb").run({ frames: [60], backend: "serial" });
    u.trajectory.seek(0);
    const line = `rmsd ${VILLIN} --step 30 --select @CA`;
    assert.deepEqual(await rowsOf(`${line} --ref-frame 60`), await expected(fromMiddle));
    const whole = (await Universe.open("villin.tpr", "middle.trr")).selectAtoms("name CA");
    assert.deepEqual(await rowsOf(`${line} --ref middle.trr`), await expected(new RMSD(ca, whole)));
    const dry = await Universe.open("middle.pdb");
    assert.deepEqual(await rowsOf(`${line} --ref middle.pdb`), await expected(new RMSD(ca, dry.selectMask("@CA"))));
    assert.deepEqual(
      await rowsOf(`${line} --ref middle.pdb --ref-select @N`),
      await expected(new RMSD(ca, dry.selectMask("@N"))),
    );
  });

  it("keep a selection's atoms in a reference of the same trajectory, where the text would find others", async () => {
    const text = "protein and around 5 resid 10";
    const near = u.selectAtoms(text);
    u.trajectory.seek(90);
    const rmsd = new RMSD(near);
    assert.ok(!u.selectAtoms(text).equals(near));
    u.trajectory.seek(0);
    assert.deepEqual(await rowsOf(`rmsd ${VILLIN} --step 30 --select '${text}' --ref-frame 90`), await expected(rmsd));
  });

  it("warn of a reference whose atoms are in another order", async () => {
    await new pmda.WriteTrajectory(u.selectAtoms("resid 2"), "other.pdb").run({ frames: [0], backend: "serial" });
    const { stderr } = await succeeds(`rmsd ${VILLIN} --stop 1 -j 1 --select @1-8 --ref other.pdb`);
    assert.match(stderr, /warning: Atoms are paired with those of --ref by their order, and some differ in name/);
  });

  it("fit to a reference file where it lies, whatever moves the frames", async () => {
    await succeeds(`convert ${VILLIN} --center :1 --fit @CA --ref villin.pdb.gz --frames 0 -j 1 -o fitted.trr`);
    const [fitted, reference] = [await Universe.open("villin.tpr", "fitted.trr"), await Universe.open("villin.pdb.gz")];
    const [{ rmsd }] = await expected(
      new RMSD(fitted.selectMask("@CA"), reference.selectMask("@CA"), { superposition: false }),
    );
    assert.ok(rmsd < 0.01, `${rmsd}`);
  });

  it("measure after --fit without superposing again", async () => {
    const fitted = u.transform(fit(u.selectAtoms("backbone"), undefined, { weights: "mass" }));
    const rmsd = new RMSD(fitted.selectAtoms("resid 10"), u.selectAtoms("resid 10"), { superposition: false });
    const rows = await rowsOf(`rmsd ${VILLIN} --step 30 --select :10 --fit backbone --fit-weights mass`);
    assert.deepEqual(rows, await expected(rmsd));
  });

  it("transform frames in one order, wherever the flags stand", async () => {
    const ala = await Universe.open("ala2.parm7", "rem.nc.000");
    const solute = ala.selectMask(":1-3");
    const anchored = autoimage(ala.selectMask(":2"));
    const cases = [
      ["--nojump --whole", [makeWhole(), pmda.noJump()]],
      ["--autoimage", [autoimage()]],
      ["--fit :1-3 --autoimage :2", [anchored, fit(solute, ala.transform(anchored).selectMask(":1-3"))]],
      ["--wrap molecules --center :1-3", [center(solute), wrap(undefined, { compound: "molecules" })]],
    ];
    for (const [flags, steps] of cases) {
      const rmsf = new pmda.RMSF(ala.transform(...steps).selectMask(":1-40@O"));
      assert.deepEqual(
        await rowsOf(`rmsf ${SPLIT} --select :1-40@O ${flags}`),
        await expected(rmsf, { backend: "serial" }),
      );
    }
  });

  it("point to --whole where a molecule is split, and that cures it", async () => {
    await succeeds(`convert ${SPLIT} --wrap atoms -o split.nc -j 1`);
    const line = "rmsd -s ala2.parm7 -f split.nc --select :1-3 -q -j 1";
    assert.match((await succeeds(line)).stderr, /^pmda: warning: RMSD: a molecule is split .* Add --whole/);
    for (const cure of ["--whole", "--whole --ref split.nc"]) {
      const { stdout, stderr } = await succeeds(`${line} ${cure}`);
      assert.equal(stderr, "");
      assert.ok(parseCsv(stdout).every(({ rmsd }) => rmsd < 1.5));
    }
  });

  it("run on the members of an ensemble", async () => {
    const ensemble = await Ensemble.open("ala2.parm7", "rem.nc.000", { sort: "temperature" });
    const all = await ensemble.run((member) => new RMSD(member.selectMask(":1-3")), RUN);
    const flags = "-s ala2.parm7 --replicas temperature --step 30";
    for (const files of ["rem.nc.000", "rem.nc.003 rem.nc.00[012]"])
      assert.deepEqual(await rowsOf(`rmsd ${flags} -f ${files} --select :1-3`), all.table.objects());
    const counts = await rowsOf(`hbonds ${flags} -f rem.nc.000 --guess-by element --table count --plot members.json`);
    assert.deepEqual([Object.keys(counts[0]), counts.length], [["frame", "time", "count", "member"], 8]);
    await fails(`density ${flags} -f rem.nc.000 --select @O -o all.dx`, /--output must be a file ending in .csv/);
  });

  it("write a density as OpenDX, and say a diffusion coefficient", async () => {
    await (await new Density(u.selectAtoms("protein"), { delta: 3, padding: 5 }).run(RUN)).save("api.dx");
    await succeeds(`density ${VILLIN} --select protein --delta 3 --padding 5 --step 30 -j 1 -o cli.dx`);
    assert.equal(readFileSync("cli.dx", "utf8"), readFileSync("api.dx", "utf8"));
    const { coefficient } = (await new pmda.MSD(u.selectMask("@CA")).run(RUN)).diffusion([15, 45]);
    const { stderr } = await succeeds(`msd ${VILLIN} --select @CA --step 30 --diffusion 15 45 -q -j 1`);
    const [, inAngstroms, inCentimetres] = /^pmda: D = (\S+) Å²\/ps = (\S+) cm²\/s, from 15 to 45 ps\n$/.exec(stderr);
    for (const said of [Number(inAngstroms), inCentimetres * 1e4]) assert.ok(Math.abs(said / coefficient - 1) < 1e-5);
  });
});
