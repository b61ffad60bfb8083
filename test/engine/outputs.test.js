import { describe, expect, test } from "vitest";
import { pilotRunner, segmentRunner } from "../../src/engine/blocks.js";
import { pilotStream, planSampling, replicationStream } from "../../src/engine/estimation.js";
import { defineOutputs } from "../../src/engine/outputs/outputs-job.js";
import { planOutputs } from "../../src/engine/outputs/plan.js";
import { evenPartition } from "../../src/engine/partition.js";
import { COMPLETE_WORKER } from "../../src/executors/complete-worker.js";
import { runJob } from "../../src/executors/run-job.js";
import { allocateRows, rowAt } from "../../src/kernel/rows.js";
import { streamOpener } from "../../src/random/job-streams.js";
import { expectNear, INLINE, warningCodes } from "../support/prices.js";
import { refusal } from "../support/refusal.js";

const SAMPLINGS = ["pseudo", "antithetic", "stratified", "latin-hypercube", "moment-matched", "sobol", "halton"];
const LAYOUT = { times: [], factors: 0, normals: 2, uniforms: 0 };

function rowsOf(kernel, name, results, masked) {
  const values = results.map((result) => result[name]);
  const entries = values.find(Array.isArray)?.length;
  const matrix = allocateRows(kernel, entries ?? 1);
  for (let entry = 0; entry < (entries ?? 1); entry++) {
    kernel.writeAll(
      rowAt(matrix, entry),
      values.map((value) => (entries ? value?.[entry] : value) ?? NaN),
    );
  }
  const present = masked.includes(name) ? kernel.copyIn(values.map((value) => Number(value !== undefined))) : undefined;
  return { name, values: matrix, entries, present };
}

/**
 * The statistics of `model(x, y, scenario)` on two normals. With `chunk` the segments are that short and there is no
 * pilot for the grids, as in `replicate`. With `shift`, x is drawn that far up and weighted. x is the control.
 */
function run(
  model,
  {
    sampling = "pseudo",
    samples = 65_536,
    seed = 1,
    masked = [],
    chunk,
    shift,
    scenarios,
    controlMeans,
    onProgress,
    ...options
  },
) {
  const { design, streams } = planSampling(
    { sampling, seed, normals: "ziggurat", tolerance: options.tolerance },
    samples,
    "incremental",
    2,
  );
  if (chunk) [design.partition, streams.streams] = [evenPartition(samples, chunk), 2 * samples];
  const { partition } = design;
  const blockOf = (kernel, { normals, count }) => {
    const xs = [...kernel.copyOut(normals, count)].map((x) => x + (shift ?? 0));
    const ys = kernel.copyOut(rowAt(normals, 1), count);
    const outputsOf = (scenario) => {
      const results = xs.map((x, lane) => model(x, ys[lane], scenario));
      return [...new Set(results.flatMap(Object.keys))].map((name) => rowsOf(kernel, name, results, masked));
    };
    const weights = shift && kernel.copyIn(xs.map((x) => Math.exp(shift * (shift / 2 - x))));
    return { count, scenarios: (scenarios ?? [0]).map(outputsOf), controls: [kernel.copyIn(xs)], weights };
  };
  const open = streamOpener(streams);
  const source = {
    run(segment, visit) {
      const replicationRng = () => open(replicationStream(partition, segment.replication));
      segmentRunner(design, LAYOUT)(segment, { rng: open(segment.index), replicationRng }, (kernel, draws) =>
        visit(kernel, blockOf(kernel, draws)),
      );
    },
    runPilot({ start, count }, visit, purpose) {
      const rng = open(pilotStream(partition, purpose === "grids" ? 1 : 2 * Math.floor(start / partition.largest)));
      pilotRunner(design, LAYOUT)(rng, count, (kernel, draws) => visit(kernel, blockOf(kernel, draws)));
    },
  };
  const statistics = planOutputs(options, {
    partition,
    sampleCost: 1,
    scenarios: scenarios?.length,
    controlMeans: controlMeans ?? [],
    gridPilotSize: !chunk && options.quantiles ? 4096 : 0,
    paired: sampling === "antithetic",
    weighted: shift !== undefined,
  });
  const definition = defineOutputs({
    name: "test",
    open: () => source,
    resultOf: (_, outputs, samples) => ({ ...outputs, samples }),
  });
  return runJob(COMPLETE_WORKER, definition, { statistics }, { ...INLINE, onProgress });
}

const covers = ({ interval }, truth) => interval[0] <= truth && truth <= interval[1];
// For a standard normal z: E[z | z > 1] = φ(1) / Φ(−1), the median there is −Φ⁻¹(Φ(−1) / 2), and the mean beyond that follows.
const BEYOND_ONE = { mean: 1.525135276160981, median: 1.4096087092934546, shortfall: 1.8621503753296678 };
const mixed = (x, y) => 0.6 * x + 0.8 * y;
const beyond = (z, level) => ({ tail: z > level ? z : undefined });

describe("an output that only some samples have", () => {
  test.each([...SAMPLINGS.map((sampling) => ({ sampling })), { shift: 1 }, { chunk: 64 }])(
    "has intervals that cover, with %j",
    async (how) => {
      const covered = [0, 0, 0];
      let variance = 0;
      for (let seed = 0; seed < 100; seed++) {
        const job = { ...how, samples: 4096, masked: ["tail"], quantiles: [0.5], seed };
        const { tail } = (await run((x, y) => beyond(mixed(x, y), 1), job)).outputs;
        variance += tail.stdError ** 2 / 100;
        covered[0] += covers(tail, BEYOND_ONE.mean);
        covered[1] += covers(tail.quantiles[0], BEYOND_ONE.median);
        covered[2] += covers(tail.quantiles[0].expectedShortfall, BEYOND_ONE.shortfall);
      }
      // Independent samples have an error of 0.0175.
      expect(Math.sqrt(variance)).toBeLessThan(0.019);
      expect(Math.min(...covered)).toBeGreaterThanOrEqual(88);
    },
  );

  test("has an error that knows of antithetic twins", async () => {
    // Twins give the same value and are present together, so there are half as many independent samples.
    const model = (x) => beyond(Math.abs(x), 1);
    const [plain, paired] = await Promise.all(
      ["pseudo", "antithetic"].map((sampling) => run(model, { sampling, masked: ["tail"] })),
    );
    expect(Math.abs(paired.stdError / plain.stdError / Math.SQRT2 - 1)).toBeLessThan(0.25);
  });

  test("keeps its digits far from zero", async () => {
    const result = await run((x, y) => beyond(1e9 + mixed(x, y), 1e9 + 1), {
      sampling: "antithetic",
      masked: ["tail"],
    });
    expectNear(result, 1e9 + BEYOND_ONE.mean, { maxError: 0.006 });
  });

  test.each([{ chunk: 200 }, { sampling: "stratified" }])(
    "gets its quantiles though a pilot seldom sees it, with %j",
    async (how) => {
      const model = (x, y) => ({ all: x, ...((!how.chunk || y > 3) && { rare: y > 3 ? x : undefined }) });
      const { rare } = (await run(model, { ...how, samples: 400_000, masked: ["rare"], quantiles: [0.9] })).outputs;
      expect(Math.abs(rare.count - 540)).toBeLessThan(100);
      expectNear(rare.quantiles[0], 1.2815515655446004, { maxError: 0.13 });
    },
  );

  test("is not biased by a control, and is NaN with a warning if no sample had it", async () => {
    const model = (x) => ({ all: 2 * x + 1, most: x > -3.5 ? x : undefined, none: undefined });
    const { outputs } = await run(model, {
      masked: ["most", "none"],
      controlMeans: [0],
      chunk: 100,
      quantiles: [0.5],
      keepValues: true,
    });
    expectNear(outputs.all, 1, { maxError: 1e-12, slack: 1e-12 });
    const kept = outputs.most.values.filter((x) => !Number.isNaN(x));
    expect(kept.length).toBe(outputs.most.count);
    expect(outputs.most.value).toBeCloseTo(kept.reduce((sum, x) => sum + x) / kept.length, 12);
    expect(outputs.none).toMatchObject({ value: NaN, count: 0, quantiles: [{ value: NaN }] });
    expect(warningCodes(outputs.none)).toEqual(["few-nonzero-samples"]);
  });

  test.each(["pseudo", "antithetic", "sobol"])("has paired changes that cover under %s", async (sampling) => {
    let covered = 0;
    for (let seed = 0; seed < 100; seed++) {
      const job = { sampling, samples: 4096, masked: ["tail"], scenarios: [1, 1.05], seed };
      const { scenarios } = await run((x, y, level) => beyond(mixed(x, y), level), job);
      expect(scenarios[1].changes.tail.stdError).toBeLessThan(0.015);
      // φ(1.05) / Φ(−1.05)
      covered += covers(scenarios[1].changes.tail, 1.5653249200773411 - BEYOND_ONE.mean);
    }
    expect(covered).toBeGreaterThanOrEqual(88);
  });
});

describe("a series", () => {
  const fan = (x, y) => ({ path: Array.from({ length: 20 }, (_, day) => day * mixed(x, y)) });

  test.each([{}, { sampling: "sobol" }, { chunk: 3 }, { chunk: 256 }])(
    "is a list of estimates, with %j",
    async (how) => {
      const { series, value } = await run(fan, {
        ...how,
        samples: 16_384,
        quantiles: [0.05, 0.5, 0.95],
        histogram: { bins: 4 },
      });
      expect(series.path[0].quantiles.map(({ value }) => value)).toEqual([0, 0, 0]);
      series.path.slice(1).forEach(({ quantiles: [low, , high], histogram }, i) => {
        expectNear(low, -1.6448536269514722 * (i + 1), { maxError: 0.025 * (i + 1) });
        expectNear(high.expectedShortfall, 2.0627128075074257 * (i + 1), { maxError: 0.03 * (i + 1) });
        expect(histogram.probabilities.reduce((sum, p) => sum + p, histogram.below + histogram.above)).toBeCloseTo(
          1,
          12,
        );
      });
      expect(value).toBe(series.path[19].value);
    },
  );

  test("must keep its length", async () => {
    const ragged = run((x) => ({ path: x > 0 ? [1] : [1, 2] }), { chunk: 1, samples: 50 });
    await expect(ragged).rejects.toThrow(refusal("invalid-argument", "Every sample must give the same"));
  });
});

test("a short run's quantiles and shortfalls are those of its values", async () => {
  const model = (x) => ({ real: x, whole: Math.round(1000 * x) });
  const { outputs } = await run(model, { chunk: 1, samples: 200, quantiles: [0.1, 0.9], keepValues: true });
  for (const {
    values,
    quantiles: [low, high],
  } of Object.values(outputs)) {
    const sorted = [...values.slice().sort()];
    expect(low.value).toBeGreaterThanOrEqual(sorted[19]);
    expect(low.value).toBeLessThanOrEqual(sorted[20]);
    expect(high.expectedShortfall.value).toBeCloseTo(sorted.slice(180).reduce((sum, x) => sum + x) / 20, 9);
  }
  expect(outputs.whole.quantiles.every(({ value }) => Number.isInteger(value))).toBe(true);
});

test.each([{ chunk: 128 }, { sampling: "stratified" }, { sampling: "sobol" }])(
  "progress has right histograms, with %j",
  async (how) => {
    const reports = [];
    const job = { ...how, histogram: { bins: 2, range: [-1, 1] }, samples: 300_000, tolerance: 1e-9, keepValues: true };
    const result = await run((x, y) => ({ z: mixed(x, y) }), {
      ...job,
      onProgress: ({ outputs }) => outputs && reports.push(outputs.z),
    });
    expect(reports.length).toBeGreaterThan(3);
    for (const { histogram, value, stdError } of reports.slice(2)) {
      expectNear({ value, stdError }, 0, { maxError: 0.15 });
      expectNear({ value: histogram.probabilities[1], stdError: histogram.stdErrors[1] }, 0.3413447460685429, {
        maxError: 0.06,
      });
    }
    expect(reports.at(-1).histogram).toEqual(result.histogram);
    expect(result.values.length).toBe(result.samples);
  },
);
