import { element } from "../ui/dom.js";
import type { Form } from "../ui/form.js";
import { choiceOf, type Input } from "../ui/input.js";
import type { Page } from "../ui/page.js";
import { bookView } from "./book.js";
import { acceptDrops } from "./files.js";
import { tradeView } from "./trade.js";

const WHAT: Input = {
  ...choiceOf("what", ["trade", "book"]),
  label: "What to price",
  captions: { trade: "One trade", book: "A book of trades, from a file" },
  wide: true,
  rebuilds: true,
};

const AUTOCALL = [
  { on: 8, script: "if S >= 70 { pay coupon }\nif S >= 100 { pay 100; stop }" },
  { on: 1, script: "pay S < 60 ? S : 100" },
];

const PRESETS: Page["presets"] = {
  Asian: {},
  "Sobol' and a control": { sampling: "sobol", controlVariate: "true" },
  Greeks: { "product.type": "european", greeks: "delta, gamma, vega, rho, theta" },
  "Heston barrier": { "model.type": "heston", "product.type": "barrier" },
  Basket: { "product.type": "basket" },
  Autocallable: {
    "product.type": "script",
    "product.maturity": "2",
    "product.events": JSON.stringify(AUTOCALL),
    "product.constants": "coupon = 2",
  },
  Swaption: { "model.type": "libor-market", "product.type": "swaption" },
  "Early exercise": { "product.type": "bermudan" },
  "A book of options": { what: "book", "book.file": "example-options.csv", "book.seed": "1" },
  "A desk's risk": {
    what: "book",
    "book.file": "example-desk.csv",
    "book.market": "example-market.json",
    "book.paths": "20000",
    "book.seed": "1",
  },
};

/** Two views, of one trade and of a book. Each has its own fields, so a change of view loses nothing. */
export function pricePage(leaving: AbortSignal): Page {
  const views = [tradeView(leaving), bookView(leaving)];
  const groups = views.map(({ results }) => element("div", { class: "view" }, ...results));
  let [view] = views;
  let form: Form;
  acceptDrops(leaving, (texts) => form.change({ what: "book", ...texts }));

  return {
    results: views.flatMap(({ results }) => results),
    layout: groups,
    presets: PRESETS,

    build(built) {
      form = built;
      view = views[form.typedIn("what") === "book" ? 1 : 0];
      groups.forEach((group, i) => (group.hidden = views[i] !== view));
      form.fields(form.section(""), [WHAT], { what: "trade" });
      view.build(form);
    },

    explain: (message, path) => view.explain?.(message, path),

    run(values, run) {
      delete values.what;
      return view.run(values, run);
    },
  };
}
