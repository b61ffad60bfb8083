// Hull–White and Vasicek in reverse. Their steps are linear in x, the rate less its mean, and in its integral Y.
import { allocateRows, LANES, rowAt } from "../../../kernel/rows.js";
import { bondNumbers, type GaussianRate, gaussianSteps } from "../../models/gaussian-rate.js";
import { timeAt } from "../../models/grid.js";
import type { ModelSpec } from "../../models/models.js";
import { type SetUp, setUpTable, type SetUpTable } from "../set-up.js";
import type { SchemeAdjoint } from "./adjoint.js";

const STEP_NUMBERS = ["decay", "deviation", "reach", "shared", "own", "logDiscount", "variance"] as const;

export function gaussianRateAdjoint(base: SetUp, rateOf: (spec: ModelSpec) => GaussianRate): SchemeAdjoint {
  const tableOf = (numbersOf: (rate: GaussianRate, times: readonly number[]) => number[]): SetUpTable =>
    setUpTable(
      base,
      (spec) => [spec],
      (times, spec) => numbersOf(rateOf(spec), times),
    );
  const meansOf = (rate: GaussianRate, times: readonly number[]): number[] => [0, ...times].map(rate.meanRate);
  const [steps, means] = [gaussianSteps(rateOf(base.spec), base.times), meansOf(rateOf(base.spec), base.times)];
  const stepTable = tableOf((rate, times) =>
    gaussianSteps(rate, times).flatMap((step) => STEP_NUMBERS.map((name) => step[name])),
  );
  const meanTable = tableOf(meansOf);
  const bonds = new Map<string, { table: SetUpTable; duration: number }>();

  return {
    bond(row, tenor, slopes, adjoints, sink) {
      const key = `${row} ${tenor}`;
      if (!bonds.has(key)) {
        const table = tableOf((rate, times) => bondNumbers(rate, timeAt(times, row), tenor));
        bonds.set(key, { table, duration: table.numbersOf(base)[1] });
      }
      const { table, duration } = bonds.get(key)!;
      const numbers = sink.open(table);
      numbers?.add(0, slopes);
      numbers?.add(1, slopes, adjoints.paths.spot(row), -1);
      adjoints.states[0].add(row, -duration, slopes);
    },

    sweep({ paths, states: [byRates], variances: [byVariances], deflators }, { brownian, normals }, sink) {
      const { kernel, count } = paths;
      const { wasm } = kernel;
      const [byNumbers, byMeans] = [sink.open(stepTable), sink.open(meanTable)];
      const [byX, byY, x] = [kernel.filled(LANES, 0), kernel.filled(LANES, 0), allocateRows(kernel)];
      for (let row = steps.length; ; row--) {
        const [byRate, byDeflator] = [byRates.at(row), deflators.at(row)];
        if (byRate !== undefined) {
          wasm.addScaledBlock(byRate, byX, count, 1);
          byMeans?.add(row, byRate);
        }
        if (row === 0) return;
        const step = row - 1;
        const entry = (name: (typeof STEP_NUMBERS)[number]): number =>
          STEP_NUMBERS.length * step + STEP_NUMBERS.indexOf(name);
        if (byDeflator !== undefined) {
          wasm.addScaledBlock(byDeflator, byY, count, -1);
          byNumbers?.add(entry("logDiscount"), byDeflator);
        }
        const [z, byVariance] = [rowAt(brownian, step), byVariances.at(step)];
        wasm.affineBlock(paths.spot(step), x, count, 1, -means[step]);
        byNumbers?.add(entry("decay"), byX, x);
        byNumbers?.add(entry("deviation"), byX, z);
        byNumbers?.add(entry("reach"), byY, x);
        byNumbers?.add(entry("shared"), byY, z);
        byNumbers?.add(entry("own"), byY, rowAt(normals, step));
        if (byVariance !== undefined) byNumbers?.add(entry("variance"), byVariance);
        wasm.mixRows(byX, byY, byX, count, steps[step].decay, steps[step].reach, 0);
      }
    },
  };
}
