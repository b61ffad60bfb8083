// One trade, from the form.
import { price, type PriceOptions, type PriceResult } from "wasmonte";
import { Chart } from "../ui/chart.js";
import { Convergence } from "../ui/convergence.js";
import { card, element, note } from "../ui/dom.js";
import { messageOf } from "../ui/errors.js";
import { plusMinus } from "../ui/format.js";
import { jobOptions, rare } from "../ui/options.js";
import type { Page } from "../ui/page.js";
import { isRateModel, modelTypes, productTypes } from "./contracts.js";
import { entriesOf, greekTitle } from "./greeks.js";
import { plotPaths } from "./paths.js";

const RARE_OPTIONS = [
  "tolerance",
  "steps",
  "sensitivities",
  "measureBias",
  "greekMethod",
  "driftShift",
  "construction",
  "normals",
  "generator",
  "streams",
];
const NOTHING_PAID = {
  message: "No path paid anything. Check that the strike and any barrier are in the units of the paths below.",
};

function detailsOf({
  greeks = {},
  sensitivities = {},
  stepBias,
  upperBound,
  converged,
}: PriceResult): [string, string][] {
  const details = [
    ...Object.entries(greeks).map(([name, greek]) => [
      greekTitle(name),
      entriesOf(name, greek).map(plusMinus).join("; "),
    ]),
    ...Object.entries(sensitivities).map(([path, slope]) => [`By ${path.replace("model.", "")}`, plusMinus(slope)]),
    ["Bias from time steps", stepBias && plusMinus(stepBias)],
    ["Upper bound", upperBound && plusMinus(upperBound)],
    ["Tolerance", converged === undefined ? undefined : converged ? "met" : "not met"],
  ];
  return details.filter(([, text]) => text !== undefined) as [string, string][];
}

export function tradeView(leaving: AbortSignal): Omit<Page, "presets"> {
  const options = [
    ...jobOptions("paths", "seed", "sampling", "controlVariate", "greeks"),
    ...rare(jobOptions(...RARE_OPTIONS)),
  ];
  const convergence = new Convergence("Price", "Paths", leaving);
  const paths = new Chart("Sample paths of the model", 260, leaving);
  const pathsKey = element("div");
  const pathsCard = card("Sample paths", [pathsKey], paths.node);

  return {
    results: [...convergence.nodes, pathsCard],

    build(form) {
      const types = modelTypes(form.typedIn("product.type"));
      const model = form.typed(form.section("Model"), {
        owner: "model",
        types,
        initial: "black-scholes",
        label: "Type",
      });
      const onRates = isRateModel(model);
      form.typed(form.section("Product"), {
        owner: "product",
        types: productTypes(onRates),
        initial: onRates ? "caplet" : "asian",
        label: "Type",
        scale: onRates ? "rates" : "prices",
      });
      form.fields(form.section("Run"), options, { paths: "1e6", seed: 1 });
    },

    // Only a book has a valuation date.
    explain: (message) => ({
      message: message.replace(
        /so it needs a valuation date\..*/,
        "but one trade takes years, or a tenor such as 6M. Dates need a book.",
      ),
    }),

    async run(values, run) {
      const { signal } = run;
      const job = { ...values, seed: run.seed(values.seed), trace: true } as PriceOptions;
      const pricing = price(job, { signal, onProgress: convergence.begin(run) });
      const plotting = plotPaths(paths, job, signal).then(
        (names) => {
          pathsKey.replaceChildren(names);
          run.reveal(pathsCard);
        },
        (error) => {
          // A price does not depend on its picture.
          signal.throwIfAborted();
          paths.reset({ series: [] });
          pathsKey.replaceChildren(note(`The paths cannot be drawn. ${messageOf(error)}`));
        },
      );
      const [result] = await Promise.all([pricing, plotting]);
      signal.throwIfAborted();
      const isEmpty = result.value === 0 && result.stdError === 0;
      const warnings = isEmpty ? [NOTHING_PAID, ...result.warnings] : result.warnings;
      convergence.finish({ ...result, warnings, samples: result.paths }, detailsOf(result), run);
    },
  };
}
