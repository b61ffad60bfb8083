// Sobol's (2001) indices by picking and freezing. A and B are the outputs of two independent samples, and C that of the
// first with one input taken from the second. Then
//   variance = E[(A − B)²] / 2,   total = E[(C − A)²] / 2 (Jansen 1999),   first order = E[(C − A) · (B − A)] − total.
// The last is Saltelli's E[(C − A) · B] in a form that a large mean does not spoil.
import { describeOutput } from "../../../engine/outputs/held.js";
import { invalid } from "../../../errors.js";
import { NO_ADDRESS } from "../../../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../../../kernel/kernel.js";
import { allocateRows } from "../../../kernel/rows.js";
import type { Rng } from "../../../random/rng.js";
import { type Estimate, largestShare, notFinite } from "../../../statistics/estimate.js";
import { summarize } from "../../../statistics/moments.js";
import { ratioOf } from "../../../statistics/ratio.js";
import { inputsOf } from "../inputs.js";
import { evaluatorOf, type IntegrandSpec } from "../integrand.js";
import { drawnInputs } from "../script-evaluator.js";
import { estimateFrom, outputsOf, type RankingMethod } from "./method.js";

/** Of the spread of the batches' variances: one of 16 normal batches holds more about once in 5,000 runs. */
const [DOMINANT_SHARE, FEWEST_TO_JUDGE] = [0.7, 16];

function difference(kernel: Kernel, a: Address, b: Address, count: number): Address {
  const out = allocateRows(kernel);
  kernel.wasm.affineBlock(a, out, count, 1, 0);
  kernel.wasm.addScaledBlock(b, out, count, -1);
  return out;
}

export function sobolMethod(spec: IntegrandSpec): RankingMethod {
  if (spec.copula)
    throw invalid("rankInputs", "sobol", '"spearman" with a copula, since Sobol\' indices are of independent inputs');
  const { names, owners, rows } = inputsOf(spec, false);
  const drawn = spec.script ? drawnInputs(spec.script.text) : [];
  const inputs = [...new Set([...owners, ...drawn])];
  const [first, second] = [[], drawn].map((redrawn) => evaluatorOf(spec, names, 0, { redrawn }));
  const mixed = inputs.map((input) =>
    drawn.includes(input) ? evaluatorOf(spec, names, 0, { redrawn: [input] }) : first,
  );
  return {
    inputs,
    // The variance, and then each input's total and first-order parts of it.
    length: 1 + 2 * inputs.length,
    evaluations: 2 + inputs.length,

    addBlock(kernel, rng, count, sumsOf) {
      const dot = (a: Address, b: Address): number => kernel.wasm.dotProduct(a, b, count);
      const [own, other] = [0, 1].map(() => rows(kernel, { count, rng, uniforms: NO_ADDRESS }).variables);
      // A conditional output may be there in A and not in C, and so has no indices.
      const run = (evaluator: typeof first, variables: Address[], stream: Rng): ReturnType<typeof outputsOf> =>
        outputsOf(evaluator, kernel, stream, count, variables).filter(({ present }) => present === undefined);
      const [start, a] = [rng.clone(), run(first, own, rng)];
      const spans = run(second, other, start.clone()).map(({ values }, j) =>
        difference(kernel, values, a[j].values, count),
      );
      const sums = a.map(({ name }) => sumsOf(name));
      spans.forEach((span, j) => (sums[j][0] += dot(span, span) / 2));
      inputs.forEach((input, i) =>
        withKernel(() => {
          const variables = own.map((row, k) => (owners[k] === input ? other[k] : row));
          run(mixed[i], variables, start.clone()).forEach(({ name, values }, j) => {
            const step = difference(kernel, values, a[j].values, count);
            const total = dot(step, step) / 2;
            sums[j][1 + 2 * i] += total;
            if (!Number.isFinite((sums[j][2 + 2 * i] += dot(step, spans[j]) - total)))
              throw notFinite(describeOutput({ name }));
          });
        }),
      );
    },

    estimate(batches) {
      const column = (index: number): number[] => batches.map((sums) => sums[index]);
      const isDominated = batches.length >= FEWEST_TO_JUDGE && largestShare(summarize(column(0))) > DOMINANT_SHARE;
      function share(index: number): Estimate {
        const { value, residuals } = ratioOf(column(index), column(0));
        const estimate = estimateFrom(value, residuals);
        const message =
          'A few samples hold much of the variance, so its shares are unreliable. Run more, or use "spearman".';
        if (isDominated) estimate.warnings.push({ code: "dominant-sample", message });
        return estimate;
      }
      return inputs.map((_, i) => ({ ...share(1 + 2 * i), firstOrder: share(2 + 2 * i) }));
    },
  };
}
