// The package has no types of its own. Lengths are powers of two, and a spectrum has n/2 + 1 entries.
declare module "fourier-transform" {
  export function fft(signal: Float64Array): [real: Float64Array, imaginary: Float64Array];
  export function ifft(real: Float64Array, imaginary: Float64Array): Float64Array;
}
