// All the empirical tests together, each repeated and then judged by its p-values (Gentle 2003, section 2.2).
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { type Rng, streamOf } from "../rng.js";
import { andersonDarlingTest, LEAST_VALUES } from "./anderson-darling.js";
import { binaryRankTest } from "./binary-rank.js";
import { birthdaySpacingsTest } from "./birthday-spacings.js";
import { chiSquaredTest, serialTest } from "./chi-squared.js";
import { autocorrelationTest, crossCorrelationTest, MOST_STREAMS } from "./correlation.js";
import { kolmogorovSmirnovTest } from "./kolmogorov-smirnov.js";
import { runsTest } from "./runs.js";
import type { TestResult } from "./test-result.js";

export const batterySchema = v.strictObject({
  /** The uniforms in each repeat, from 2^15 to 2^24. Default: 2^16. */
  size: v.optional(whole({ min: 1 << 15, max: 1 << 24 }), 1 << 16),
  /** How often each test runs on fresh uniforms, from 8 to 200. Default: 16. */
  repeats: v.optional(whole({ min: LEAST_VALUES, max: 200 }), 16),
});

/** How hard `testGenerator` and `testStreams` look. */
export type BatteryOptions = v.InferInput<typeof batterySchema>;

/** One test of a battery, over all its repeats. */
export interface BatteryTest {
  name: string;
  /** The p-value of each repeat. */
  pValues: number[];
  /** The second-order p-value: Anderson and Darling's test that those are uniform. Too good a fit fails it too. */
  pValue: number;
  /** False if `pValue` is below 10^−6, or one repeat's is below 10^−12. */
  passed: boolean;
}

/** What a battery found. */
export interface BatteryResult {
  /** Whether every test passed. */
  passed: boolean;
  tests: BatteryTest[];
}

const SECOND_ORDER_LEVEL = 1e-6;
const FIRST_ORDER_LEVEL = 1e-12;
/** Short lags, and the long ones at which shift registers and buffers leave their mark. */
const LAGS = [1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64, 128, 256, 512, 1024, 4096];

type Tests = Record<string, (uniforms: Float64Array) => TestResult>;

const TESTS: Tests = {
  "chi-squared": chiSquaredTest,
  "Kolmogorov–Smirnov": kolmogorovSmirnovTest,
  "Anderson–Darling": andersonDarlingTest,
  runs: runsTest,
  "serial, pairs": serialTest,
  "serial, triples": (uniforms) => serialTest(uniforms, { dimension: 3 }),
  "serial, 5-tuples": (uniforms) => serialTest(uniforms, { dimension: 5 }),
  autocorrelation: (uniforms) => autocorrelationTest(uniforms, { lags: LAGS }),
  "birthday spacings, pairs": birthdaySpacingsTest,
  "birthday spacings, triples": (uniforms) => birthdaySpacingsTest(uniforms, { dimension: 3 }),
  "binary rank, 32 × 32": binaryRankTest,
  "binary rank, 96 × 96": (uniforms) => binaryRankTest(uniforms, { rows: 96 }),
};

function runBattery(chosen: Tests, repeats: number, draw: () => Float64Array): BatteryResult {
  const runs = Object.entries(chosen).map(([name, run]) => ({ name, run, pValues: [] as number[] }));
  for (let repeat = 0; repeat < repeats; repeat++) {
    const uniforms = draw();
    for (const { run, pValues } of runs) pValues.push(run(uniforms).pValue);
  }
  const tests = runs.map(({ name, pValues }) => {
    const { pValue } = andersonDarlingTest(pValues);
    return { name, pValues, pValue, passed: pValue >= SECOND_ORDER_LEVEL && Math.min(...pValues) >= FIRST_ORDER_LEVEL };
  });
  return { passed: tests.every(({ passed }) => passed), tests };
}

/** Runs the battery on the next `size` × `repeats` uniforms of a generator, which may be your own `source`. */
export function testGenerator(rng: Rng, options: BatteryOptions = {}): BatteryResult {
  streamOf(rng);
  const { size, repeats } = parseOptions(batterySchema, options);
  return runBattery(TESTS, repeats, () => rng.fill(new Float64Array(size)));
}

/** Tests 2 to 64 streams against each other: their correlations, and the battery on their uniforms taken in turn. */
export function testStreams(rngs: readonly Rng[], options: BatteryOptions = {}): BatteryResult {
  if (!Array.isArray(rngs) || rngs.length < 2 || rngs.length > MOST_STREAMS) {
    throw invalid("rngs", rngs, `a list of 2 to ${MOST_STREAMS} generators`);
  }
  for (const rng of rngs) streamOf(rng);
  const { size, repeats } = parseOptions(batterySchema, options);
  const count = rngs.length;
  const streams = rngs.map(() => new Float64Array(Math.ceil(size / count)));
  return runBattery({ "cross-correlation": () => crossCorrelationTest(streams), ...TESTS }, repeats, () => {
    streams.forEach((stream, i) => rngs[i].fill(stream));
    return new Float64Array(size).map((_, i) => streams[i % count][Math.floor(i / count)]);
  });
}
