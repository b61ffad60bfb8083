import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { clamp } from "../../numerics/basic.js";
import { exp, log, square } from "../../numerics/elementary.js";
import { fromLower, fromUpper, swapped, type Tails } from "../../numerics/tails.js";
import { parseOptions } from "../../validation/parse.js";
import { HEAD, LONGEST_LIST } from "./parts/counts.js";
import {
  type Bounds,
  type Definition,
  extend,
  logPdfAt,
  massBetween,
  type MeanAndVariance,
  type Probabilities,
  quantileAt,
  tailsAt,
} from "./parts/definition.js";
import { type Distribution, distributionField, NamedDistribution } from "./parts/distribution.js";
import { boundFields, methodFields, orderedBounds } from "./parts/fields.js";
import { listedMoments } from "./parts/listed.js";
import { momentsOfQuantile } from "./parts/quadrature.js";
import { discreteQuantile } from "./parts/solve.js";

const schema = v.strictObject({
  /** The distribution to truncate. */
  of: distributionField,
  ...boundFields,
  ...methodFields,
});

export type TruncatedOptions = v.InferInput<typeof schema>;

/** Counts from here on must still be told from their neighbours. */
const LARGEST_FIRST_COUNT = 2e15;
const LEAST_MASS = 1e-200;
/** The interval's probability is a difference of two tails, and must keep ten digits of them. */
const LEAST_SHARE_OF_TAIL = 1e-6;

/** The tails just before an interval and at its end, and the probability between them. */
function windowOf(definition: Definition, [min, max]: Bounds): { from: Tails; to: Tails; mass: number } {
  const [from, to] = [tailsAt(definition, definition.discrete ? min - 1 : min), tailsAt(definition, max)];
  return { from, to, mass: massBetween(from, to) };
}

/** The moments of a long discrete distribution: a sum over its first values, and an integral over the rest. */
function longMoments(base: Definition, [min, max]: Bounds): MeanAndVariance {
  const split = min + HEAD;
  const [headMass, restMass] = [
    windowOf(base, [min, split - 1]).mass,
    max < split ? 0 : windowOf(base, [split, max]).mass,
  ];
  const masses = Array.from({ length: Math.min(HEAD, max - min + 1) }, (_, i) => exp(base.logPdf(min + i)));
  if (restMass === 0) return listedMoments({ first: min, masses });
  // Spreading each mass over the unit interval around it keeps the mean, and adds a twelfth to the variance.
  const beyond = defineTruncated(base, [split, max]);
  const spread = momentsOfQuantile((level) => {
    const k = quantileAt(beyond, level);
    return k + 0.5 - (clamp(massBetween(level, tailsAt(beyond, k)) / exp(logPdfAt(beyond, k)), [0, 1]) || 0);
  });
  const rest = { mean: spread.mean, variance: spread.variance - 1 / 12 };
  if (headMass < 1e-20 * restMass || rest.mean === Infinity) return rest;
  const head = listedMoments({ first: min, masses });
  const [p, q] = [headMass / (headMass + restMass), restMass / (headMass + restMass)];
  return {
    mean: p * head.mean + q * rest.mean,
    variance: p * head.variance + q * rest.variance + p * q * square(rest.mean - head.mean),
  };
}

function discreteMoments(base: Definition, bounds: Bounds): MeanAndVariance {
  const listed = base.listing?.(bounds, LONGEST_LIST);
  return listed ? listedMoments(listed) : longMoments(base, bounds);
}

function defineTruncated(base: Definition, support: Bounds): Definition {
  const { from, to, mass } = windowOf(base, support);
  const definition: Probabilities = {
    support,
    discrete: base.discrete,
    logPdf: (x) => base.logPdf(x) - log(mass),
    tails(x) {
      const here = base.tails(x);
      const [lower, upper] = [massBetween(from, here) / mass, massBetween(swapped(to), swapped(here)) / mass];
      return lower < upper ? fromLower(lower) : fromUpper(upper);
    },
  };
  const inBase = ({ lower, upper }: Tails): number =>
    clamp(quantileAt(base, { lower: from.lower + lower * mass, upper: to.upper + upper * mass }), support);
  const quantile = base.discrete ? discreteQuantile(definition, support[0]) : inBase;
  return extend(definition, {
    quantile,
    listing: base.listing,
    moments: () => (base.discrete ? discreteMoments(base, support) : momentsOfQuantile(quantile)),
    inversion(bounds = support) {
      const invert = base.inversion(bounds);
      return (kernel, uniforms, out, count) => {
        invert(kernel, uniforms, out, count);
        kernel.wasm.clampDraws(out, count, ...bounds);
      };
    },
  });
}

/** A distribution, kept from `min` to `max`, both included. It is drawn by inversion, however small that part of it is. */
export function truncated(options: TruncatedOptions): Distribution {
  const { of, ...fields } = parseOptions(schema, options, "truncated");
  const { definition } = of as NamedDistribution;
  const asked = orderedBounds("truncated", fields, definition.discrete);
  const [min, max] = definition.discrete ? [Math.ceil(asked[0]), Math.floor(asked[1])] : asked;
  if (definition.discrete && min > LARGEST_FIRST_COUNT) {
    throw invalid("truncated.min", min, "at most 2e15 for a discrete distribution", "limit-exceeded");
  }
  const support: Bounds = [Math.max(min, definition.support[0]), Math.min(max, definition.support[1])];
  const { from, to, mass } = windowOf(definition, support);
  if (!(mass >= LEAST_MASS && mass >= LEAST_SHARE_OF_TAIL * Math.min(from.upper, to.lower))) {
    const message = `truncated.min to truncated.max, ${asked[0]} to ${asked[1]}, has probability ${mass}. It must have at least 1e-200, and a millionth of the tail that it lies in. Widen it.`;
    throw new WasmonteError("limit-exceeded", message, { field: "truncated.min" });
  }
  return new NamedDistribution(defineTruncated(definition, support), "truncated", { of: of.toJSON(), ...fields });
}
