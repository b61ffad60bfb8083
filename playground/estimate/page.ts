import { describe, estimate, type EstimateOptions, type EstimateResult } from "wasmonte";
import { Chart } from "../ui/chart.js";
import { Convergence } from "../ui/convergence.js";
import { card, element } from "../ui/dom.js";
import type { Input } from "../ui/form.js";
import { compact, withError } from "../ui/format.js";
import { choiceOf, presets, SEED } from "../ui/inputs.js";
import type { Page } from "../ui/page.js";
import { chooseBins, plotOutput } from "./histogram.js";
import { addInputs, readInputs } from "./inputs.js";

const FIND: Input = {
  ...choiceOf("find", ["mean", "integral"]),
  captions: { mean: "the mean over random inputs", integral: "the integral over a box" },
  wide: true,
  rebuilds: true,
};
const VALUE: Input = { name: "value", label: "Expression in the inputs", kinds: ["text"], required: true };
const SAMPLES: Input = { name: "samples", kinds: ["integer"] };
const QUANTILES: Input = { name: "quantiles", kinds: ["list"], default: "such as 0.99" };
/** The options that `estimate` has in common with `price`, in the form's order. */
const SHARED = ["sampling", "tolerance", "controlVariate"];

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
    [`Quantile at ${quantile.level}`, withError(quantile).join(" ± ")],
    [`Expected shortfall at ${quantile.level}`, withError(quantile.expectedShortfall).join(" ± ")],
  ]);
  if (effectiveSampleSize !== undefined) details.push(["Effective sample size", compact(effectiveSampleSize)]);
  return converged === undefined ? details : [["Tolerance", converged ? "met" : "not met"], ...details];
}

export function estimatePage(leaving: AbortSignal): Page {
  const { pricingOptions } = describe();
  const shared = SHARED.flatMap((name) => pricingOptions.filter((option) => option.name === name));
  const convergence = new Convergence("Estimate", "Samples", leaving);
  const histogram = new Chart("A histogram of the expression's values", 260, leaving);
  const caption = element("p", { class: "note output" });

  return {
    results: [...convergence.nodes, card("Histogram of the expression", [], histogram.node, caption)],

    build(form) {
      form.fields(form.section("Problem"), [FIND, VALUE], { find: "mean", value: "max(x, y)" });
      addInputs(form, form.text("find", "") === "integral");
      form.fields(form.section("Run"), [SAMPLES, SEED, ...shared, QUANTILES], { samples: "1e7", seed: 1 });
      presets(form, PRESETS);
    },

    async run({ find, ...values }, signal) {
      const job = readInputs(values, find === "integral") as EstimateOptions;
      const bins = await chooseBins(job, signal);
      signal.throwIfAborted();
      histogram.reset({ series: [] });
      caption.textContent = "The histogram comes at the end of the run.";

      const result = await estimate(
        { ...job, histogram: bins, trace: true },
        { signal, onProgress: convergence.begin() },
      );
      signal.throwIfAborted();
      const tails = (result.quantiles ?? []).flatMap((quantile) => [quantile, quantile.expectedShortfall]);
      const warnings = [result, ...tails].flatMap((each) => each.warnings);
      convergence.finish({ ...result, warnings }, detailsOf(result));
      caption.textContent = plotOutput(histogram, result.histogram!);
    },
  };
}
