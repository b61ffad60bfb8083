import { describe, price, type PriceJob } from "wasmonte";
import { Chart, key } from "../ui/chart.js";
import { card, element, figures } from "../ui/dom.js";
import type { Input, Values } from "../ui/form.js";
import { compact, label, rateSince, withError } from "../ui/format.js";
import { presets, SEED } from "../ui/inputs.js";
import type { Page } from "../ui/page.js";
import { BOOK_INPUTS, BookCard } from "./book.js";
import { plotConvergence, type Point, resetConvergence } from "./convergence.js";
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

  const headline = figures("Price", "Standard error", "Paths", "Paths a second");
  const convergence = new Chart("The estimate and its 95% band, against the number of paths", 260, leaving);
  const paths = new Chart("Sample paths of the model", 260, leaving);
  const pathsKey = element("div");
  const greeks = element("dl", { class: "greeks output notes" });
  const warnings = element("div", { class: "output notes", role: "status" });
  const book = new BookCard(leaving);

  function show(point: Point, start: number): void {
    const [value, error] = withError(point);
    headline.show({
      Price: value,
      "Standard error": error,
      Paths: compact(point.samples),
      "Paths a second": rateSince(start, point.samples),
    });
  }

  return {
    results: [
      headline.node,
      card("Convergence", [key({ "estimate, in its 95% band": "accent" })], convergence.node, greeks, warnings),
      card("Sample paths", [pathsKey], paths.node),
      book.node,
    ],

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
      const job = { model, product, ...shared, trace: true } as PriceJob;
      const live: Point[] = [];
      const start = performance.now();
      greeks.replaceChildren();
      warnings.replaceChildren();
      resetConvergence(convergence);

      const pricing = price(job, {
        signal,
        onProgress({ estimate }) {
          if (!estimate || estimate.samples === live.at(-1)?.samples) return;
          live.push(estimate);
          plotConvergence(convergence, live);
          show(estimate, start);
        },
      });
      const plotting = plotPaths(paths, job, signal).then((names) => pathsKey.replaceChildren(names));
      const [result] = await Promise.all([pricing, plotting]);
      signal.throwIfAborted();
      plotConvergence(convergence, result.trace ?? []);
      show({ ...result, samples: result.paths }, start);
      for (const [name, text] of Object.entries(greeksOf(result))) {
        greeks.append(element("div", {}, element("dt", {}, label(name)), element("dd", {}, text)));
      }
      warnings.append(...result.warnings.map(({ message }) => element("p", { class: "note warning" }, message)));
    },
  };
}
