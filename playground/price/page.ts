import { describe, price, type PriceOptions } from "wasmonte";
import { Chart } from "../ui/chart.js";
import { Convergence } from "../ui/convergence.js";
import { card, element } from "../ui/dom.js";
import type { Input, Values } from "../ui/form.js";
import { label } from "../ui/format.js";
import { presets, SEED } from "../ui/inputs.js";
import type { Page } from "../ui/page.js";
import { BOOK_INPUTS, BookCard } from "./book.js";
import { plotPaths } from "./paths.js";
import { greeksOf } from "./table.js";

/** The options in plain view. The others are folded away, but for two that a form has no use for. */
const MAIN_OPTIONS = ["paths", "seed", "sampling", "controlVariate"];
const LEFT_OUT = ["trace", "directions"];
const HINTS: Record<string, Partial<Input>> = { seed: SEED, greeks: { default: "such as delta, vega", wide: true } };

const TWO_ASSETS = { spot: "100, 95", rate: 0.05, volatility: "0.2, 0.3", correlation: 0.5 };

const PRESETS: Record<string, Record<string, string>> = {
  Asian: {},
  "Sobol' and a control": { sampling: "sobol", controlVariate: "true", paths: "1e6" },
  Greeks: { "product.type": "european", greeks: "delta, gamma, vega, rho, theta" },
  "Heston barrier": { "model.type": "heston", "product.type": "barrier", paths: "1e6" },
  Basket: { "product.type": "basket" },
  Swaption: { "model.type": "libor-market", "product.type": "swaption", paths: "1e6" },
  "Early exercise": { "product.type": "bermudan", paths: "1e6" },
};

export function pricePage(leaving: AbortSignal): Page {
  const { models, products, pricingOptions } = describe();
  const withTwoAssets = { ...models, "black-scholes": { ...models["black-scholes"], example: TWO_ASSETS } };
  // A model with no asset is one of interest rates, on which an option struck at 100 is worth nothing.
  const firstProduct = (model: string): string =>
    models[model]?.fields?.some(({ name }) => name === "spot" || name === "initial") === false ? "caplet" : "asian";
  const options = pricingOptions
    .filter(({ name }) => !LEFT_OUT.includes(name))
    .map((input): Input => ({ ...input, ...HINTS[input.name] }));

  const convergence = new Convergence("Price", "Paths", leaving);
  const paths = new Chart("Sample paths of the model", 260, leaving);
  const pathsKey = element("div");
  const book = new BookCard(leaving);

  return {
    results: [...convergence.nodes, card("Sample paths", [pathsKey], paths.node), book.node],

    build(form) {
      const shown = form.text("product.type", "") === "basket" ? withTwoAssets : models;
      const model = form.typed(form.section("Model"), "model", shown, "black-scholes", "Type", (from, to) => {
        if (firstProduct(from) !== firstProduct(to)) form.forget("product");
      });
      form.typed(form.section("Product"), "product", products, firstProduct(model), "Type");
      const main = options.filter(({ name }) => MAIN_OPTIONS.includes(name));
      form.fields(form.section("Run"), main, { paths: "1e7", seed: 1 });
      form.fields(
        form.section("Greeks and more options", true),
        options.filter((input) => !main.includes(input)),
      );
      form.fields(form.section("Book options", true), BOOK_INPUTS, {}, "book");
      presets(form, PRESETS);
    },

    async run({ model, product, book: bookValues, ...shared }, signal) {
      book.configure(shared, bookValues as Values);
      const job = { model, product, ...shared, trace: true } as PriceOptions;
      const pricing = price(job, { signal, onProgress: convergence.begin() });
      const plotting = plotPaths(paths, job, signal).then((names) => pathsKey.replaceChildren(names));
      const [result] = await Promise.all([pricing, plotting]);
      signal.throwIfAborted();
      const greeks = Object.entries(greeksOf(result)).map(([name, text]): [string, string] => [label(name), text]);
      convergence.finish({ ...result, samples: result.paths }, greeks);
    },
  };
}
