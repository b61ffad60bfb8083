// A short rate that is its known mean plus x, where dx = −kappa · x dt + volatility dW from zero. x and its integral Y
// are jointly normal, so both are stepped exactly. A path's discount factor is P(0, t) · exp(−Y − Var Y / 2).
import { WasmonteError } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../kernel/rows.js";
import { bisect } from "../../numerics/bisect.js";
import { exp, square } from "../../numerics/elementary.js";
import { real, withUnit } from "../../validation/fields.js";
import { isZero, knotsOf, rootMeanSquare, type TermStructure, valueAt } from "../market/curve.js";
import { MAX_TIME } from "../market/fields.js";
import { bridgeSteps, horizonOf, timeAt, timeGrid, withKnots } from "./grid.js";
import type { Model } from "./model.js";
import { constantRows, Paths, rowsFrom } from "./paths.js";
import { decayIntegral, squaredDecayIntegral } from "./reversion.js";

/** The volatility of a rate in its own units: 0.01 is 100 basis points a year. */
export const rateVolatilityField = withUnit("rate", real({ min: 0, max: 0.5 }));

/** Of a rate in a year. */
const TYPICAL_MOVE = 0.01;
const TYPICAL_YEARS = 10;
/** Of a discount factor's logarithm. Beyond this no sample finds its mean, and soon it leaves the range of a double. */
const MAX_VARIANCE = 200;

/** What sets one Gaussian short-rate model apart from another. */
export interface GaussianRate {
  kappa: number;
  volatility: TermStructure;
  meanRate(time: number): number;
  logDiscount(time: number): number;
  /** The times at which the mean rate jumps. */
  knots: readonly number[];
}

/**
 * What the noise between two times adds to the variances of x and of Y at the second, and to their covariance. They
 * are in units of the square of `scale`, the volatility's root mean square.
 */
export function noiseBetween(
  { kappa, volatility }: Pick<GaussianRate, "kappa" | "volatility">,
  from: number,
  to: number,
): Record<"scale" | "ofRate" | "covariance" | "ofIntegral", number> {
  const scale = rootMeanSquare(volatility, from, to);
  const noise = { scale, ofRate: 0, covariance: 0, ofIntegral: 0 };
  const starts = [from, ...knotsOf([volatility]).filter((knot) => knot > from && knot < to)];
  for (const [piece, start] of starts.entries()) {
    const [far, near] = [to - start, to - (starts[piece + 1] ?? to)];
    const weight = scale === 0 ? 1 : square(valueAt(volatility, start) / scale);
    noise.ofRate += weight * (decayIntegral(2 * kappa, far) - decayIntegral(2 * kappa, near));
    noise.covariance += (weight * (square(decayIntegral(kappa, far)) - square(decayIntegral(kappa, near)))) / 2;
    noise.ofIntegral += weight * (squaredDecayIntegral(kappa, far) - squaredDecayIntegral(kappa, near));
  }
  return noise;
}

/** x′ = decay · x + deviation · z, and Y′ − Y = reach · x + shared · z + own · z₂. */
function stepOf(
  rate: GaussianRate,
  from: number,
  to: number,
): Record<"decay" | "deviation" | "reach" | "shared" | "own", number> {
  const [{ kappa }, dt] = [rate, to - from];
  const { scale: volatility, ofRate, covariance, ofIntegral } = noiseBetween(rate, from, to);
  const reach = decayIntegral(kappa, dt);
  const deviation = Math.sqrt(ofRate);
  // A strong reversion can forget all of the noise of a step whose volatility ends in zero.
  const shared = deviation && covariance / deviation;
  const own = Math.sqrt(Math.max(ofIntegral - square(shared), 0));
  return {
    decay: exp(-kappa * dt),
    reach,
    deviation: volatility * deviation,
    shared: volatility * shared,
    own: volatility * own,
  };
}

/** Half the variance of the integral of x over `length` years, given x at `from`. A constant's does not depend on `from`. */
function halfVariance(rate: GaussianRate, length: number, from = 0): number {
  const start = typeof rate.volatility === "number" ? 0 : from;
  const { scale, ofIntegral } = noiseBetween(rate, start, start + length);
  return (square(scale) * ofIntegral) / 2;
}

/** Less the integral of the mean rate. */
function logMeanDiscount(rate: GaussianRate, time: number): number {
  return rate.logDiscount(time) - halfVariance(rate, time);
}

/** Each step's numbers, with the known part of the discount factor's logarithm at its end, and a bridge's variance. */
export function gaussianSteps(
  rate: GaussianRate,
  times: readonly number[],
): (ReturnType<typeof stepOf> & Record<"logDiscount" | "variance", number>)[] {
  return times.map((to, step) => {
    const from = timeAt(times, step);
    const variance = square(rootMeanSquare(rate.volatility, from, to)) * (to - from);
    return { logDiscount: logMeanDiscount(rate, to), variance, ...stepOf(rate, from, to) };
  });
}

/** At `time`, the price of 1 paid `tenor` years later is exp(logScale − duration · rate). */
export function bondNumbers(rate: GaussianRate, time: number, tenor: number): [logScale: number, duration: number] {
  const duration = decayIntegral(rate.kappa, tenor);
  const known = logMeanDiscount(rate, time + tenor) - logMeanDiscount(rate, time) + halfVariance(rate, tenor, time);
  return [known + duration * rate.meanRate(time), duration];
}

/** The model of such a rate, whose bonds have closed forms. */
export function gaussianRateModel(rate: GaussianRate): Model {
  const { kappa, volatility, meanRate, logDiscount } = rate;
  const spots = [meanRate(0)];
  const tame = (time: number): boolean => 2 * halfVariance(rate, time) <= MAX_VARIANCE;
  const lastBond = tame(MAX_TIME) ? MAX_TIME : bisect(MAX_TIME, 0, tame)[1];
  return {
    spots,
    names: ["rate"],
    deterministic: isZero(volatility),
    randomRates: true,
    lastBond,
    discount: (time) => exp(logDiscount(time)),
    bondVariance(time, tenor) {
      const { scale, ofRate } = noiseBetween(rate, 0, time);
      return square(scale * decayIntegral(kappa, tenor)) * ofRate;
    },
    inputScale: (input) =>
      input === "rate" || input === "volatility"
        ? rootMeanSquare(volatility, 0, TYPICAL_YEARS) || TYPICAL_MOVE
        : undefined,
    scheme(request) {
      if (horizonOf(request) > lastBond) {
        const message = `With this volatility and kappa, discount factors are too wild to simulate beyond ${lastBond.toFixed(2)} years. The volatility is in the rate's own units, so 0.01 is typical.`;
        throw new WasmonteError("limit-exceeded", message, { field: "model.volatility" });
      }
      const biased = request.continuous;
      const times = biased ? timeGrid(withKnots(request, rate.knots), bridgeSteps) : timeGrid(request);
      const steps = times.length;
      const moves = gaussianSteps(rate, times);
      const means = [0, ...times].map(meanRate);
      return {
        layout: { times, factors: 1, normals: steps, uniforms: 0 },
        biased,
        cost: 4 * steps,
        simulate(kernel, { brownian, normals, count }) {
          const { wasm } = kernel;
          const [rates, deflators] = [rowsFrom(kernel, spots[0], steps), rowsFrom(kernel, 1, steps)];
          const [x, integral] = [kernel.filled(LANES, 0), kernel.filled(LANES, 0)];
          for (const [step, { decay, deviation, reach, shared, own }] of moves.entries()) {
            const [z, deflator] = [rowAt(brownian, step), rowAt(deflators, step + 1)];
            wasm.mixRows(z, rowAt(normals, step), deflator, count, shared, own, 0);
            wasm.mixRows(x, deflator, deflator, count, reach, 1, 0);
            wasm.addScaledBlock(deflator, integral, count, 1);
            wasm.affineBlock(integral, deflator, count, -1, moves[step].logDiscount);
            wasm.mixRows(x, z, x, count, decay, deviation, 0);
            wasm.affineBlock(x, rowAt(rates, step + 1), count, 1, means[step + 1]);
          }
          wasm.expRows(rowAt(deflators, 1), rowAt(deflators, 1), steps, count, 1);

          const bond = (row: number, tenor: number): Address =>
            affineBond(kernel, rowAt(rates, row), count, ...bondNumbers(rate, timeAt(times, row), tenor));
          const variances = (): Address =>
            constantRows(
              kernel,
              moves.map(({ variance }) => variance),
              count,
            );
          return new Paths(kernel, {
            count,
            steps,
            spots,
            scale: "level",
            states: [rates],
            variances,
            deflators,
            bond,
          });
        },
      };
    },
  };
}

/** A new row of the bond prices exp(logScale − duration · rate). */
export function affineBond(kernel: Kernel, rates: Address, count: number, logScale: number, duration: number): Address {
  const prices = allocateRows(kernel);
  kernel.wasm.affineBlock(rates, prices, count, -duration, logScale);
  kernel.wasm.expBlock(prices, prices, count);
  return prices;
}
