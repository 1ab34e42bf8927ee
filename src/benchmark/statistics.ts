/** A standard deviation that cannot be known, as of a single run, is NaN. */
export interface Estimate {
  readonly value: number;
  readonly sd: number;
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The mean, and the sample standard deviation. */
export function meanOf(values: readonly number[]): Estimate {
  const value = sum(values) / values.length;
  return { value, sd: Math.sqrt(sum(values.map((each) => (each - value) ** 2)) / (values.length - 1)) };
}

/** a / b for independent a and b, whose relative errors add in quadrature. */
export function ratioOf(a: Estimate, b: Estimate): Estimate {
  const value = a.value / b.value;
  return { value, sd: value * Math.hypot(a.sd / a.value, b.sd / b.value) };
}

export interface CostFit {
  readonly fixed: Estimate;
  readonly divisible: Estimate;
  at(workers: number): Estimate;
}

/**
 * Fits t(M) = fixed + divisible / M to the times at two or more worker counts, with neither cost below 0. Noise grows
 * with a run's time, so each run weighs 1 / (the mean at its count)². The errors are those of the unbounded fit.
 */
export function fitCosts(samples: readonly { readonly workers: number; readonly times: readonly number[] }[]): CostFit {
  const points = samples.flatMap(({ workers, times }) =>
    times.map((t) => ({ x: 1 / workers, t, weight: meanOf(times).value ** -2 })),
  );
  const weighted = (term: (x: number, t: number) => number): number =>
    sum(points.map(({ x, t, weight }) => weight * term(x, t)));
  const weight = weighted(() => 1);
  const [meanX, meanT] = [weighted((x) => x) / weight, weighted((_, t) => t) / weight];
  const spread = weighted((x) => (x - meanX) ** 2);
  const slope = weighted((x, t) => (x - meanX) * t) / spread;
  const intercept = meanT - slope * meanX;
  const variance = points.length > 2 ? weighted((x, t) => (t - intercept - slope * x) ** 2) / (points.length - 2) : NaN;

  let [fixed, divisible] = [intercept, slope];
  if (slope < 0) [fixed, divisible] = [meanT, 0];
  else if (intercept < 0) [fixed, divisible] = [0, weighted((x, t) => x * t) / weighted((x) => x * x)];
  const at = (workers: number): Estimate => ({
    value: fixed + divisible / workers,
    sd: Math.sqrt(variance * (1 / weight + (1 / workers - meanX) ** 2 / spread)),
  });
  return { fixed: at(Infinity), divisible: { value: divisible, sd: Math.sqrt(variance / spread) }, at };
}
