export { isOwnExport } from "./libraries.js";
export { pack, type Packed, type PackOptions } from "./pack.js";
export type { Codec, Parcel } from "./parcel.js";
export { unpack, type Unpacked } from "./unpack.js";
