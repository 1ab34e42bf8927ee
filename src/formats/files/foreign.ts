const DECOMPRESS = "Only gzip is read directly: unpack it with";

/** How files start that pmda does not read, as Latin-1, and what to do about them. */
const FOREIGN: readonly (readonly [start: string | RegExp, advice: string])[] = [
  [/^BZh[1-9](1AY&SY|.rE8P)/s, `it is compressed with bzip2. ${DECOMPRESS} bunzip2.`],
  ["\xfd7zXZ\0", `it is compressed with xz. ${DECOMPRESS} unxz.`],
  ["\x28\xb5\x2f\xfd", `it is compressed with zstd. ${DECOMPRESS} unzstd.`],
  ["\x04\x22\x4d\x18", `it is compressed with lz4. ${DECOMPRESS} unlz4.`],
  ["\x1f\x9d", `it is compressed with compress. ${DECOMPRESS} uncompress.`],
  ["\x1f\x8b", "it is gzipped twice. Unpack it once with gunzip."],
  ["PK\x03\x04", "it is a zip archive. Take the file out with unzip."],
  ["7z\xbc\xaf\x27\x1c", "it is a 7-Zip archive. Take the file out with `7z x`."],
  [/^.{257}ustar(\0| {2}\0)/s, "it is a tar archive. Take the file out with `tar xf`."],
  [
    "\x89HDF\r\n\x1a\n",
    "it is an HDF5 file (NetCDF-4, H5MD or MDTraj's), which pmda does not read. Convert Amber NetCDF-4 with " +
      "`nccopy -k cdf5 in.nc out.nc`, and others with mdconvert or MDAnalysis.",
  ],
  ["version https://git-lfs.github.com/spec/", "it is a Git LFS pointer, not the data. Fetch it with `git lfs pull`."],
  ["/annex/objects/", "it is a git-annex pointer, not the data. Fetch it with `git annex get`."],
  [/^\s*<(!doctype html|html)/i, "it is a web page, as a failed download leaves. Download the raw file again."],
  ["\xff\xfe\0\0", "it is UTF-32 text. Save it as UTF-8."],
  ["\0\0\xfe\xff", "it is UTF-32 text. Save it as UTF-8."],
  ["\0\x02\x9f\x29", "it is a GROMACS checkpoint, which pmda does not read. Convert it with `gmx trjconv`."],
  [/^.{40}GENERAL INFO\0/s, "it is a TNG file, which pmda does not read. Convert it with `gmx trjconv`."],
];

/** What the file is and the way out, if it is of a known kind that pmda does not read. */
export function foreignAdvice(head: Buffer): string | undefined {
  const text = head.toString("latin1", 0, 512);
  return FOREIGN.find(([start]) => (typeof start === "string" ? text.startsWith(start) : start.test(text)))?.[1];
}
