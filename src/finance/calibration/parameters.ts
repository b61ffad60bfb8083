// The numbers of a model that a calibration may move.
import { invalid } from "../../errors.js";
import type { Unknown } from "../../numerics/levenberg-marquardt.js";
import { alternatives, suggestion } from "../../validation/suggest.js";
import type { TermStructure } from "../market/curve.js";
import type { ModelSpec } from "../models/models.js";

/** The range that is searched, and where a second search starts. */
interface SearchRange extends Unknown {
  usual: number;
}

const VARIANCE = { lower: 1e-5, upper: 4, scale: 0.04, usual: 0.05 };

const HESTON = {
  v0: VARIANCE,
  kappa: { lower: 1e-3, upper: 50, scale: 2, usual: 1.5 },
  theta: VARIANCE,
  xi: { lower: 1e-3, upper: 10, scale: 0.5, usual: 0.6 },
  rho: { lower: -0.999, upper: 0.999, scale: 0.5, usual: -0.5 },
};

const RANGES: Record<string, Record<string, SearchRange>> = {
  heston: HESTON,
  bates: {
    ...HESTON,
    jumpIntensity: { lower: 1e-4, upper: 50, scale: 0.5, usual: 0.3 },
    jumpMean: { lower: -2, upper: 1, scale: 0.1, usual: -0.1 },
    jumpSd: { lower: 1e-3, upper: 1, scale: 0.1, usual: 0.15 },
  },
  "hull-white": {
    kappa: { lower: 0, upper: 3, scale: 0.1, usual: 0.05 },
    volatility: { lower: 1e-6, upper: 0.1, scale: 0.01, usual: 0.01 },
  },
};

export interface FittedNumber extends SearchRange {
  /** As in messages: `kappa`, or `volatility.values[2]`. */
  path: string;
  start: number;
}

/** A model with a usual starting value for each field that is to be fitted and has none. */
export function withUsualValues(model: Record<string, unknown>, fit: readonly string[] | undefined): ModelSpec {
  const ranges = Object.entries(RANGES[String(model.type)] ?? {});
  const missing = ranges.filter(([name]) => model[name] === undefined && (!Array.isArray(fit) || fit.includes(name)));
  return { ...model, ...Object.fromEntries(missing.map(([name, { usual }]) => [name, usual])) } as ModelSpec;
}

/** The numbers that `fit` names, of which a curve has one for each value, and the way back from them to a model. */
export function fittedNumbers(
  spec: ModelSpec,
  fit: readonly string[] | undefined,
): { numbers: FittedNumber[]; specAt(point: readonly number[]): ModelSpec } {
  const ranges = RANGES[spec.type];
  if (!ranges) throw invalid("model.type", spec.type, alternatives(Object.keys(RANGES)), "unsupported");
  const names = [...new Set(fit ?? Object.keys(ranges))];
  const fields = spec as unknown as Record<string, TermStructure>;
  const numbers = names.flatMap((name): FittedNumber[] => {
    if (!Object.hasOwn(ranges, name)) {
      const known = Object.keys(ranges);
      const error = invalid(`fit[${fit!.indexOf(name)}]`, name, alternatives(known));
      throw Object.assign(error, { message: error.message + suggestion(name, known) });
    }
    const [range, given] = [ranges[name], fields[name]];
    const at = (path: string, value: number): FittedNumber => ({
      ...range,
      path,
      start: Math.min(Math.max(value, range.lower), range.upper),
    });
    return typeof given === "number"
      ? [at(name, given)]
      : given.values.map((value, i) => at(`${name}.values[${i}]`, value));
  });

  function specAt(point: readonly number[]): ModelSpec {
    let next = 0;
    const fitted = names.map((name) => {
      const given = fields[name];
      return [
        name,
        typeof given === "number" ? point[next++] : { ...given, values: given.values.map(() => point[next++]) },
      ];
    });
    return { ...spec, ...Object.fromEntries(fitted) };
  }
  return { numbers, specAt };
}
