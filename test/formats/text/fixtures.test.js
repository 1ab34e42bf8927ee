import assert from "node:assert/strict";
import { FORMATS } from "#src/formats/registry.js";
import { assertClose, FIXTURES, fixtureText, read } from "./reading.js";

const HABITS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "lone CR": (text) => text.replaceAll("\n", "\r"),
  "a byte-order mark": (text) => `\xef\xbb\xbf${text}`,
  "trailing blanks": (text) => text.replaceAll("\n", " \t\n"),
  "blank lines around": (text) => `\n\n${text}\n \n`,
  "blank lines between": (text) => text.replaceAll("\n", "\n\n"),
  "no final newline": (text) => text.trimEnd(),
};

const recognisers = (text) =>
  FORMATS.filter((format) => format.recognises(Buffer.from(text, "latin1"))).map(({ name }) => name);

for (const { file, format, writer, hints, tolerance, frames = [], topology = {} } of FIXTURES) {
  describe(`${file}, from ${writer}`, () => {
    const text = fixtureText(file);

    it("reads as the peer reads it", async () => {
      const actual = await read(format, text, hints);
      assert.deepEqual(actual.warnings, []);
      for (const [name, expected] of Object.entries(topology)) {
        if (typeof expected[0] === "string") assert.deepEqual(actual.topology[name], expected, name);
        else assertClose(actual.topology[name], expected.flat(), tolerance);
      }
      assert.equal(actual.frames.length, frames.length);
      frames.forEach((expected, i) => {
        for (const [name, value] of Object.entries(expected)) {
          if (value === null) assert.equal(actual.frames[i][name], null, name);
          else assertClose([actual.frames[i][name]].flat(), [value].flat(), tolerance);
        }
      });
    });

    it("is recognised by its format alone, and reads the same, however it was saved", async () => {
      const clean = await read(format, text, hints);
      assert.deepEqual(recognisers(text), [format]);
      for (const [habit, save] of Object.entries(HABITS)) {
        assert.deepEqual(recognisers(save(text)), [format], habit);
        assert.deepEqual(await read(format, save(text), hints), clean, habit);
      }
    });

    if (frames.length < 2) return;
    it("gives its whole frames and one warning wherever the last frame is cut", async () => {
      const whole = (await read(format, text, hints)).frames;
      const places = Array.from({ length: 130 }, (_, i) => text.length - 1 - (i < 90 ? i : 90 + 31 * (i - 90)));
      let nCut = 0;
      for (const place of places.filter((at) => at > 0.75 * text.length)) {
        const cut = await read(format, text.slice(0, place), hints);
        assert.ok(cut.frames.length >= whole.length - 1, `cut at ${place}`);
        assert.deepEqual(cut.frames, whole.slice(0, cut.frames.length), `cut at ${place}`);
        if (cut.frames.length === whole.length) continue;
        assert.equal(cut.warnings.length, 1, `cut at ${place}`);
        assert.match(cut.warnings[0], /frame 2, line \d+: .*cut short; using the 2 whole frames/);
        nCut++;
      }
      assert.ok(nCut > 0);
    });
  });
}
