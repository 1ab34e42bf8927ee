export type NumberArray = Float32Array | Float64Array | Int32Array | Uint32Array | Uint8Array;

interface ArrayKind<T extends NumberArray> {
  new (buffer: ArrayBufferLike): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that threads attach to without a copy. */
export function sharedArray(kind: Float32ArrayConstructor, length: number): Float32Array;
export function sharedArray(kind: Float64ArrayConstructor, length: number): Float64Array;
export function sharedArray(kind: Int32ArrayConstructor, length: number): Int32Array;
export function sharedArray(kind: Uint32ArrayConstructor, length: number): Uint32Array;
export function sharedArray(kind: Uint8ArrayConstructor, length: number): Uint8Array;
export function sharedArray(kind: ArrayKind<NumberArray>, length: number): NumberArray {
  return new kind(new SharedArrayBuffer(length * kind.BYTES_PER_ELEMENT));
}

/** The same values in shared memory: the array itself if it is there already. */
export function shared<T extends NumberArray>(array: T): T {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const copy = new (array.constructor as unknown as ArrayKind<T>)(new SharedArrayBuffer(array.byteLength));
  copy.set(array);
  return copy;
}
