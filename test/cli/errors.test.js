import assert from "node:assert/strict";
import { inTermsOfFlags } from "#src/cli/messages.js";
import { fails, inSampleFolder, succeeds, VILLIN } from "./support.js";

const RMSD = `rmsd ${VILLIN} -j 1 --select @CA`;
const RDF = `rdf ${VILLIN} -j 1 --select @OW`;

const CASES = [
  ["rmds", /unknown command 'rmds'.*Did you mean rmsd/],
  ["rmsd --select @CA", /Give a topology with -s, and its trajectory with -f/],
  [`rmsd ${VILLIN}`, /--select is missing: the atoms to superpose/],
  [`rmsd ${VILLIN} --select name CA`, /"CA" belongs to no flag.*needs quotes/],
  [`${RMSD} --select @N`, /--select is given twice, as "@CA" and as "@N"/],
  [`${RMSD} --setp 2`, /unknown option '--setp'.*--step/],
  [`${RMSD} --step two`, /--step must be a number; got "two"/],
  [`${RMSD} --step 0`, /--step must be a whole number other than 0/],
  [`${RMSD} --frames 1 500`, /--frames must be a whole number from 0 to 119/],
  [`${RMSD} --frames 1 --start 2`, /--frames cannot be used with --start/],
  [`${RMSD} --start 500`, /frame range is empty/],
  [`${RMSD} --blocks 0`, /--blocks must be a whole number, at least 1/],
  [`${RMSD} --threads 5000`, /--threads must be a whole number from 1 to 1024/],
  [`${RMSD} --backend thread`, /--backend must be one of .*Did you mean "threads"/],
  [`${RMSD} --backend serial --dask tcp://127.0.0.1:1`, /--backend cannot be used with --dask/],
  [`${RMSD} --dask-node node`, /--dask-node has no effect without --dask or --scheduler-file/],
  [`${RMSD} --dt -1`, /--dt must be a number above 0/],
  [`${RMSD} --ref-frame 120`, /--ref-frame must be a whole number from -120 to 119/],
  [`${RMSD} --ref ala2.parm7`, /ala2.parm7: it has no coordinates/],
  [`${RMSD} --group tail`, /--group must be NAME=ATOMS/],
  [`${RMSD} --fit 'name XX'`, /--fit got an empty group: "name XX" matched nothing/],
  [`${RMSD} --replicas heat`, /--replicas must be one of "temperature"/],
  [`rmsd ${VILLIN} --select 'name CA adn resid 1-'`, /\(at character \d+ of "name CA adn resid 1-"\)/],
  [`rmsd ${VILLIN} --select :1-3@XY`, /":1-3@XY" matched nothing/],
  [`rmsd ${VILLIN} --select ''`, /Expected a selection/],
  ["rmsd -s villin.tpr -f absent.xtc --select @CA", /absent.xtc: .*no such file/],
  ["rmsd -s villin.tpr -f 'absent*.xtc' --select @CA", /no file matches/],
  ["rmsd -s villin.tpr -f rem.nc.000 --select @CA", /781 atoms, but .*villin.tpr has 7672/],
  ["rmsd -s ala2.parm7 --select @CA", /There are no frames. Give a trajectory with -f/],
  ["rmsd -f villin.xtc --select @CA", /Give a topology with -s/],
  [`${RDF} --bins 2.5`, /--bins must be a whole number/],
  [`${RDF} --range 5`, /--range must be two numbers/],
  [`${RDF} --range 5 2`, /--range must be/],
  [`${RDF} --exclude-same residue --exclusion-block 1 1`, /either --exclusion-block or --exclude-same/],
  [`${RDF} --ref-frame 3`, /--ref-frame has no effect here without --fit/],
  [`contacts ${VILLIN} --select @CA --beta 3`, /no effect without --method soft/],
  [`hbonds ${VILLIN} --tau-max 3`, /no effect without --table lifetime/],
  [`hbonds ${VILLIN} --between protein`, /--between must be two groups/],
  [`hbonds ${VILLIN} --guess-by element --angle 200`, /--angle must be at least 0/],
  [`density ${VILLIN} --select @OW --grid-center 1 2`, /--grid-center must be three numbers/],
  [`density ${VILLIN} --select @OW --plot-at 2`, /--plot-at has no effect without --plot/],
  [`msd ${VILLIN} --select @OW --diffusion 9 3`, /--diffusion must be two rising/],
  [`closest ${VILLIN} --select protein -n 9999`, /--count is 9999, but/],
];

describe("the command line's messages", () => {
  inSampleFolder();

  for (const [line, expected] of CASES) it(`refuse: ${line}`, () => fails(line, expected));

  it("name flags in the library's warnings", async () => {
    const { stderr } = await succeeds(`hbonds ${VILLIN} --select protein --stop 1 -j 1 -q`);
    assert.match(stderr, /^pmda: warning: The guess .* pass --guess-by element or another --min-charge\.\n/);
  });

  it("leave paths and users' text alone", () => {
    const flags = { nBins: { name: "--bins" }, cell: { name: "--no-cell" } };
    const message = '/data/nBins/nBins.xtc: "nBins" and { other: true } and `constructor`';
    assert.equal(inTermsOfFlags(message, flags), message);
    assert.equal(inTermsOfFlags("Pass { cell: false } or nBins.", flags), "Pass --no-cell or --bins.");
  });
});
