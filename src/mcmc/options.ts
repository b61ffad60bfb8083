import * as v from "valibot";
import { dataField, expressionField, namedField } from "../expression/index.js";
import { streamFields } from "../random/job-streams.js";
import type { Sampler, SamplerSpec, VectorSampler } from "../samplers/core/sampler.js";
import { type Interval, intervalField } from "../samplers/density/density.js";
import {
  either,
  field,
  flag,
  isRecord,
  listOf,
  nested,
  type Numbers,
  oneOf,
  real,
  whole,
} from "../validation/fields.js";
import { numbers } from "../validation/numbers.js";
import type { DataLists } from "./data-formula.js";
import type { Conditional } from "./gibbs.js";
import { proposalLogPdfField } from "./proposal.js";
import { domainField, MAX_DIMENSION, targetFields } from "./target.js";

export const MAX_CHAINS = 256;
/** Each half of a chain then has draws enough for its share of the batches. */
export const FEWEST_DRAWS = 32;

type NamedPoint = Readonly<Record<string, number>>;

const startField = field<number | Numbers | NamedPoint | readonly Numbers[] | readonly NamedPoint[]>(
  {
    kinds: ["number", "list", "matrix", "object"],
    expected: "a number, a point, or a list with a point for each chain",
  },
  (x) => typeof x === "number" || numbers().accepts(x) || isRecord(x),
);
export const quantilesField = /* @__PURE__ */ v.optional(listOf(real({ above: 0, below: 1 }), 20));
const scale = real({ min: 1e-100, max: 1e100 });
const conditional = either(nested<Exclude<Conditional, string>>("a distribution with a type"), oneOf(["slice"]));

export const mcmcSchema = v.strictObject({
  ...targetFields,
  /** One open interval for all coordinates, one for each, or some by name. `null` is an unbounded end. Default: no bounds. */
  domain: v.optional(either(domainField, namedField(intervalField(), MAX_DIMENSION))),
  /** Up to 1,000 lists by name, of 1e7 numbers in all. `sum(…)` in `logPdf` adds a term over their rows. */
  data: v.optional(dataField()),
  /**
   * Where the chains start: a number, a point of up to 100 coordinates, or a list with a point for each chain. A point
   * such as `{ mean: 0, sd: 1 }` names the coordinates. Starts that lie far apart let R-hat see modes that a single start would hide.
   */
  start: startField,
  /** Default: `"slice"`. */
  method: v.optional(oneOf(["slice", "random-walk", "independence", "gibbs", "hit-and-run", "tempering"]), "slice"),
  /** From 1 to 256. Default: one for each start in a list of points, and otherwise 4. */
  chains: v.optional(whole({ min: 1, max: MAX_CHAINS })),
  /** The draws that each chain keeps, at least 32. All chains together keep up to 2^27 numbers. Default: 10,000. */
  draws: v.optional(whole({ min: FEWEST_DRAWS, max: 1 << 27 }), 10_000),
  /** The steps that each chain takes and drops first, up to 1e9. Default: 2,000. */
  burnIn: v.optional(whole({ min: 0, max: 1e9 }), 2000),
  /** The steps from one kept draw to the next, up to 1e6. Default: 1. */
  thin: v.optional(whole({ min: 1, max: 1e6 }), 1),
  /** A guess at the standard deviation of all coordinates, or of each in order or by name: a random walk's first steps have it. Default: 1. */
  scale: v.optional(either(scale, either(listOf(scale, MAX_DIMENSION), namedField(scale, MAX_DIMENSION)))),
  /** Whether the burn-in learns the target's covariance and the size of a step. Default: true. */
  adapt: v.optional(flag()),
  /** For `"independence"`: any sampler, or its description. Its tails must be at least as heavy as the target's. */
  proposal: v.optional(nested<Sampler | VectorSampler | SamplerSpec>("a sampler, or its description with a type")),
  /** The proposal's log-density up to a constant, in the target's variables. Default: a named distribution's own. */
  proposalLogPdf: proposalLogPdfField,
  /** For `"gibbs"`: the distribution of each coordinate given the others, in order or by name. */
  conditionals: v.optional(either(listOf(conditional, MAX_DIMENSION), namedField(conditional, MAX_DIMENSION))),
  /** For `"tempering"`: 2 to 64 temperatures that rise from 1. Default: 1, 2, 4, … 128. */
  temperatures: v.optional(listOf(real({ min: 1, max: 1e12 }), 64, 2)),
  /** Up to 100 expressions in the variables, by name, whose means are wanted. Default: the coordinates. */
  outputs: v.optional(namedField(expressionField(), 100)),
  /** Up to 20 levels, each above 0 and below 1. Every output gets its posterior quantile at each. */
  quantiles: quantilesField,
  ...streamFields,
});

export type McmcOptions = v.InferInput<typeof mcmcSchema>;

/** Checked options as plain data, with a start for each chain, and lists in place of what was given by name. */
export interface ChainSettings extends Omit<
  v.InferOutput<typeof mcmcSchema>,
  keyof typeof streamFields | "start" | "chains" | "proposal" | "domain" | "scale" | "conditionals" | "data"
> {
  starts: number[][];
  /** Of the coordinates, if the start gave any. */
  names?: string[];
  proposal?: SamplerSpec;
  domain?: Interval | readonly Interval[];
  scale?: number | readonly number[];
  conditionals?: readonly Conditional[];
  data?: DataLists;
}
