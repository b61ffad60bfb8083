import { estimate, type EstimateOptions, type EstimateResult } from "wasmonte";
import { Convergence } from "../ui/convergence.js";
import { compact, plusMinus } from "../ui/format.js";
import { HistogramCard } from "../ui/histogram.js";
import { choiceOf, type Input } from "../ui/input.js";
import { jobOptions } from "../ui/options.js";
import type { Page } from "../ui/page.js";
import { addInputs, readInputs } from "./inputs.js";

const FIND: Input = {
  ...choiceOf("find", ["mean", "integral"]),
  captions: { mean: "the mean over random inputs", integral: "the integral over a box" },
  wide: true,
  rebuilds: true,
};
const VALUE: Input = { name: "value", label: "Expression in the inputs", kinds: ["text"], required: true };
const SAMPLES: Input = { name: "samples", kinds: ["integer"], placeholder: "100,000" };
const QUANTILES: Input = { name: "quantiles", label: "Quantile levels", kinds: ["list"], placeholder: "such as 0.99" };
const PILOT_SAMPLES = 16_384;

const PRESETS: Record<string, Record<string, string>> = {
  "Larger of two": {},
  "π from a square": { find: "integral", value: "4 * (x^2 + y^2 < 1)" },
  "Sobol' to a tolerance": {
    find: "integral",
    value: "exp(x * y)",
    sampling: "sobol",
    tolerance: "1e-8",
    samples: "1e8",
  },
  "Tail of a loss": {
    ...{ name1: "fire", "law1.type": "logNormal", "law1.meanLog": "0", "law1.sdLog": "0.5" },
    ...{ name2: "flood", "law2.type": "gamma", "law2.shape": "2", "law2.scale": "1" },
    value: "fire + flood",
    "copula.type": "gumbelCopula",
    quantiles: "0.95, 0.995",
  },
  "A rare event": { inputs: "1", value: "x > 6", "proposal1.type": "normal", "proposal1.mean": "6" },
};

function detailsOf({ quantiles = [], converged, effectiveSampleSize }: EstimateResult): [string, string][] {
  const details = quantiles.flatMap((quantile): [string, string][] => [
    [`Quantile at ${quantile.level}`, plusMinus(quantile)],
    [`Expected shortfall at ${quantile.level}`, plusMinus(quantile.expectedShortfall)],
  ]);
  if (effectiveSampleSize !== undefined) details.push(["Effective sample size", compact(effectiveSampleSize)]);
  return converged === undefined ? details : [["Tolerance", converged ? "met" : "not met"], ...details];
}

export function estimatePage(leaving: AbortSignal): Page {
  const options = [SAMPLES, ...jobOptions("seed", "sampling", "tolerance", "controlVariate"), QUANTILES];
  const convergence = new Convergence("Estimate", "Samples", leaving);
  const histogram = new HistogramCard("Histogram of the expression", [], leaving);

  return {
    results: [...convergence.nodes, histogram.node],
    presets: PRESETS,

    build(form) {
      form.fields(form.section("Problem"), [FIND, VALUE], { find: "mean", value: "max(x, y)" });
      addInputs(form, form.typedIn("find") === "integral");
      form.fields(form.section("Run"), options, { samples: "1e7", seed: 1 });
    },

    // A value that is not finite comes from the expression, though no field was wrong by itself.
    explain: (_, path) => (path === undefined ? { path: "value" } : undefined),

    async run({ find, ...values }, run) {
      const { signal } = run;
      const job = { ...readInputs(values, find === "integral"), seed: run.seed(values.seed) } as EstimateOptions;
      const { inputs, box, copula, value } = job;
      const pilot = await estimate(
        { inputs, box, copula, value, samples: PILOT_SAMPLES, seed: 1, keepValues: true },
        { signal },
      );
      signal.throwIfAborted();

      const converge = convergence.begin(run);
      const result = await estimate(
        { ...job, histogram: histogram.plan(pilot.values!), trace: true },
        {
          signal,
          onProgress(progress) {
            converge(progress);
            if (signal.aborted || !progress.outputs?.value.histogram) return;
            histogram.show(progress.outputs.value.histogram);
            run.reveal(histogram.node);
          },
        },
      );
      signal.throwIfAborted();
      const tails = (result.quantiles ?? []).flatMap((quantile) => [quantile, quantile.expectedShortfall]);
      const warnings = [result, ...tails].flatMap((each) => each.warnings);
      convergence.finish({ ...result, warnings }, detailsOf(result), run);
      histogram.show(result.histogram!);
    },
  };
}
