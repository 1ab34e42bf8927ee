// A table of states by time, as GROMACS's demux.pl writes replica_index.xvg.
import { InputFile } from "../formats/input-file.js";
import { Lines } from "../formats/text/lines.js";
import { FormatError } from "../support/errors.js";
import { timeTolerance } from "./timeline.js";

/** demux.pl writes times with two decimals. */
const ROUNDING = 0.005;

interface Row {
  readonly time: number;
  readonly states: readonly number[];
}

function* readRows(file: InputFile, nReplicas: number): Generator<Row, undefined> {
  const lines = new Lines(file);
  for (let before = -Infinity; lines.nextFilled();) {
    const text = lines.bytes.toString("latin1", lines.start, lines.end).trim();
    if (/^[#@&]/.test(text)) continue;
    const [time, ...states] = text.split(/[\s,]+/).map(Number);
    if (states.length !== nReplicas || ![time, ...states].every(Number.isFinite))
      lines.fail(`expected a time and a state for each of ${nReplicas} replicas, but found ${lines.quote()}`);
    if (time <= before)
      lines.fail(
        `the time ${time} ps does not follow ${before} ps. Make the table from a log in which no time repeats`,
      );
    before = time;
    yield { time, states };
  }
}

/**
 * The row of each frame. GROMACS writes a step's frame before it tries the step's exchanges, so a row holds for the
 * frames after its time, up to and with the next row's.
 */
export async function rowsAtTimes(
  path: string,
  nReplicas: number,
  times: Float64Array,
): Promise<(readonly number[])[]> {
  const file = await InputFile.open(path);
  const rows = readRows(file, nReplicas);
  let [row, next] = [rows.next().value, rows.next().value];
  let interval = 0;
  return Array.from(times, (time, frame) => {
    const tolerance = ROUNDING + timeTolerance(time);
    const fail = (reason: string): never => {
      throw new FormatError(file.path, `${reason}, but frame ${frame} is at ${Number(time.toPrecision(7))} ps.`);
    };
    if (!row) return fail("the table has no rows");
    if (frame && time <= times[frame - 1])
      fail("its rows are matched to frames whose times rise (pass { continuous: true } if restarts overlap)");
    for (; next && time > next.time + tolerance; [row, next] = [next, rows.next().value])
      interval = next.time - row.time;
    if (time < row.time - tolerance) fail(`the table starts at ${row.time} ps`);
    if (!next && time > row.time + interval + 2 * tolerance) fail(`the table ends at ${row.time} ps`);
    return row.states;
  });
}
