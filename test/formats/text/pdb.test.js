import assert from "node:assert/strict";
import { assertClose, read, refuses } from "./reading.js";

function atom({ serial = 1, name = "CA", alt = "", resname = "ALA", chain = "A", resid = 1, x = 1, tail = "" } = {}) {
  const labels = `${String(serial).padStart(5)} ${name.padEnd(4)}${alt.padEnd(1)}${resname.padEnd(4)}${chain}`;
  return `ATOM  ${labels}${String(resid).padStart(4).padEnd(8)}${x.toFixed(3).padStart(8)}   2.000   3.000${tail}`;
}

const cryst1 = (a) => `CRYST1${a.toFixed(3).padStart(9).repeat(3)}  90.00  90.00  90.00 P 1           1`;
const column = async (key, name, values) =>
  (
    await read(
      "PDB",
      values.map((value) => atom({ [key]: value })),
    )
  ).topology[name];
const run = (first, count) => Array.from({ length: count }, (_, i) => first + i);

describe("PDB", () => {
  const notations = {
    "hybrid-36": (n, width) => (n - 10 ** width + 10 * 36 ** (width - 1)).toString(36).toUpperCase(),
    "OpenMM's hexadecimal": (n, width) => (n - 10 ** width + 10 * 16 ** (width - 1)).toString(16).toUpperCase(),
    "VMD's hexadecimal": (n) => n.toString(16),
  };
  for (const [name, write] of Object.entries(notations)) {
    it(`counts on in ${name}`, async () => {
      const [ids, resids] = [run(99_998, 300), run(9998, 300)];
      assert.deepEqual(
        await column(
          "serial",
          "ids",
          ids.map((n) => (n < 1e5 ? n : write(n, 5))),
        ),
        ids,
      );
      const twice = resids.flatMap((n) => [n, n]);
      assert.deepEqual(
        await column(
          "resid",
          "resids",
          twice.map((n) => (n < 1e4 ? n : write(n, 4))),
        ),
        twice,
      );
    });
  }

  it("gives each model its own cell, whether CRYST1 stands before, inside or after it", async () => {
    const sides = async (lines) => {
      const { frames, warnings } = await read("PDB", lines);
      return [frames.map(({ dimensions }) => dimensions?.[0]), warnings.length];
    };
    const models = (place) => [80, 70, 60].flatMap((a) => ["MODEL", atom(), "ENDMDL"].toSpliced(place, 0, cryst1(a)));
    for (const place of [0, 1, 2, 3]) {
      assert.deepEqual(await sides(models(place)), [[80, 70, 60], 0]);
      assert.deepEqual(await sides([...models(place).slice(0, 4), "END"]), [[80], 0]);
    }
    assert.deepEqual(await sides(models(3).slice(0, -1)), [[80, 70, 70], 1]);
  });

  it("reads hybrid-36 out of sequence, in both cases", async () => {
    assert.deepEqual(await column("serial", "ids", ["A0000", "ZZZZZ", "a0000"]), [100_000, 43_770_015, 43_770_016]);
  });

  it("counts on through stars", async () => {
    assert.deepEqual(await column("serial", "ids", [99_999, "*****", "*****"]), [99_999, 100_000, 100_001]);
    const waters = [9999, "****", "****"].flatMap((resid) => ["O", "H"].map((name) => atom({ resid, name })));
    assert.deepEqual((await read("PDB", waters)).topology.resids, [9999, 9999, 10_000, 10_000, 10_001, 10_001]);
  });

  it("unwraps residue numbers, but lets a new chain start afresh", async () => {
    assert.deepEqual(await column("resid", "resids", [9999, 0, 1, 9999, 0]), [9999, 10_000, 10_001, 19_999, 20_000]);
    const chains = [atom({ resid: 6001 }), atom({ resid: 1, chain: "B" })];
    assert.deepEqual((await read("PDB", chains)).topology.resids, [6001, 1]);
  });

  it("tells a fifth digit from an insertion code", async () => {
    const { topology } = await read(
      "PDB",
      ["  27", "  27A", "10000"].map((resid) => atom({ resid })),
    );
    assert.deepEqual(
      [topology.resids, topology.icodes, topology.resindices],
      [
        [27, 27, 10_000],
        ["", "A", ""],
        [0, 1, 2],
      ],
    );
  });

  it("keeps alternate locations and four-letter names, and guesses nothing", async () => {
    const { topology } = await read(
      "PDB",
      ["A", "B"].map((alt) => atom({ alt, resname: "TIP3" })),
    );
    assert.deepEqual(
      [topology.altLocs, topology.resnames, topology.segids],
      [
        ["A", "B"],
        ["TIP3", "TIP3"],
        ["A", "A"],
      ],
    );
    for (const absent of ["elements", "masses", "bonds", "occupancies"]) assert.equal(topology[absent], undefined);
  });

  it("leaves out B-factors that overflowed, and says so", async () => {
    const { topology, warnings } = await read("PDB", [atom({ tail: "  0.50******      PROTZN" })]);
    assert.deepEqual([topology.occupancies, topology.tempfactors, topology.elements], [[0.5], undefined, ["Zn"]]);
    assert.match(warnings.join(), /line 1: "\*+" is not a number, so the B-factors are left out/);
  });

  it("finds each frame's cell and time, however frames are separated", async () => {
    const layouts = [
      (a) => [`TITLE     t= ${a}.0`, cryst1(a), "MODEL 1", atom({ x: a }), "ENDMDL"],
      (a) => ["MODEL 1", `TITLE     t= ${a}.0`, cryst1(a), atom({ x: a })],
      (a) => [`TITLE     t= ${a}.0`, cryst1(a), "MODEL 1", atom({ x: a })],
      (a) => [`TITLE     t= ${a}.0`, cryst1(a), atom({ x: a }), "END"],
      (a) => [`TITLE     t= ${a}.0`, "MODEL 1", atom({ x: a }), cryst1(a), "ENDMDL", "END"],
    ];
    for (const layout of layouts) {
      const { frames } = await read("PDB", [10, 20, 30].flatMap(layout));
      const actual = frames.map(({ time, dimensions, positions }) => [time, dimensions[0], positions[0]]);
      assert.deepEqual(
        actual,
        [10, 20, 30].map((a) => [a, a, a]),
        layout(10).join("\n"),
      );
    }
  });

  it("takes a cell of 1 Å for none, and Latin-1 in remarks for text", async () => {
    const { frames } = await read("PDB", ["REMARK   1 1.5 \xc5ngstr\xf6m", cryst1(1), atom()]);
    assert.equal(frames[0].cell, null);
  });

  it("finds CONECT records after a long run of models", async () => {
    const model = ["MODEL", atom({ serial: 5 }), atom({ serial: 7 }), "ENDMDL"];
    const { topology } = await read("PDB", [...Array(700).fill(model).flat(), "CONECT    7    5", "CONECT 5 7"]);
    assert.deepEqual([topology.bonds, topology.bondsArePartial], [[0, 1], true]);
  });

  it("makes no bond from a serial number that occurs twice", async () => {
    const atoms = [1, 2, 3, 1].map((serial) => atom({ serial }));
    const { topology, warnings } = await read("PDB", [...atoms, "CONECT    2    1    3"]);
    assert.deepEqual(topology.bonds, [1, 2]);
    assert.match(warnings.join(), /ignoring 1 CONECT/);
  });

  it("warns of a single model that stops inside an atom", async () => {
    const { warnings } = await read("PDB", `${atom({ tail: "  1.00 20.00" })}\n${atom({ tail: "  1.0" })}`);
    assert.match(warnings.join(), /last atoms may be missing/);
  });

  it("names the place and cause of damage", async () => {
    const model = (...atoms) => ["MODEL", ...atoms, "ENDMDL"];
    const whole = model(atom(), atom());
    await refuses(
      "PDB",
      [...whole, ...model(atom()), ...whole],
      /frame 1, line 7: the frame has 1 atoms, but the first has 2/,
    );
    await refuses("PDB", [...whole, "MODEL", atom(), atom(), atom()], /frame 1, .*has 3 atoms/);
    await refuses("PDB", [atom().replace("2.000", "2.O00")], /frame 0, line 1: y in columns 39-46 is "2.O00"/);
    await refuses("PDB", [atom(), atom().replace("ATOM", "AT0M")], /line 2: the line looks like an atom/);
    await refuses("PDB", [atom(), "\0".repeat(50) + atom()], /line 2: .*zero bytes/);
    await refuses("PDB", [atom(), ` ${atom()}`], /line 2: the line looks like an atom/);
    await refuses("PDB", [atom().replaceAll(" ", "\xc2\xa0")], /no-break spaces/);
    await refuses("PDB", ["REMARK nothing"], /no ATOM or HETATM/);
  });
});

describe("PQR", () => {
  it("reads free and fixed columns, with and without chains", async () => {
    const { topology, frames } = await read("PQR", [
      "ATOM 1 N MET 1 1.0 2.0 3.0 -0.3 1.85",
      "ATOM      2 HD11 LEU B  36A   -100.123-200.456-300.789  0.0900 1.3200",
      "HETATM10000  OH2 HOH W1000       4.000   5.000   6.000 -0.8340 1.7682",
    ]);
    assert.deepEqual(topology.names, ["N", "HD11", "OH2"]);
    assert.deepEqual(
      [topology.chainIDs, topology.icodes],
      [
        ["", "B", "W"],
        ["", "A", ""],
      ],
    );
    assert.deepEqual(
      [topology.ids, topology.resids],
      [
        [1, 2, 10_000],
        [1, 36, 1000],
      ],
    );
    assert.deepEqual(
      [topology.charges, topology.radii],
      [
        [-0.3, 0.09, -0.834],
        [1.85, 1.32, 1.7682],
      ],
    );
    assertClose(frames[0].positions, [1, 2, 3, -100.123, -200.456, -300.789, 4, 5, 6]);
  });

  it("refuses an atom without a radius", () => refuses("PQR", ["ATOM 1 N MET 1 1.0 2.0 3.0 -0.3"], /line 1: .*radius/));
});
