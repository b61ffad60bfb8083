import { createRng, describe, type RngOptions } from "wasmonte";
import { button, card, element } from "../ui/dom.js";
import type { Page } from "../ui/page.js";
import { choiceOf, presets, SEED } from "../ui/inputs.js";
import { Cloud } from "./cloud.js";

const PRESETS = {
  "RANDU's planes": { generator: "randu" },
  "The default generator": { generator: "xoshiro256++x4" },
  "A far substream": { generator: "xoshiro256++x4", index: "1000000" },
};

export function streamsPage(leaving: AbortSignal): Page {
  const pairs = new Cloud(2, "Pairs of successive values in the unit square", leaving);
  const triples = new Cloud(3, "Triples of successive values in the unit cube. The arrow keys turn it.", leaving);
  const firstValues = element("pre", { class: "output", tabindex: "0" });
  const note = (text: string): HTMLElement => element("p", { class: "note" }, text);
  const reset = button("Reset view", () => triples.resetView());

  return {
    results: [
      element(
        "div",
        { class: "pair" },
        card(
          "Triples",
          [reset],
          triples.node,
          note("Drag the cube, or use the arrow keys. A good generator shows no pattern from any side."),
        ),
        card(
          "Pairs",
          [],
          pairs.node,
          note("Pairs can look sound when triples do not: all of RANDU's lie on 15 planes."),
        ),
      ),
      card("The same values in your program", [], firstValues),
    ],

    build(form) {
      const inputs = [
        { ...choiceOf("generator", describe().generators), wide: true },
        SEED,
        { name: "index", label: "Substream", kinds: ["integer" as const], default: "none" },
        choiceOf("points", ["2000", "10000", "30000"]),
      ];
      form.fields(form.section("Stream"), inputs, { generator: "randu", seed: 1, points: 10_000 });
      presets(form, PRESETS);
    },

    async run({ index, points, ...options }) {
      const parent = createRng(options as RngOptions);
      const rng = index === undefined ? parent : parent.substream(index as number);
      const count = Math.min(Number(points) || 0, 30_000);
      const values = rng.fill(new Float64Array(3 * count));
      pairs.show(values.subarray(0, 2 * count));
      triples.show(values);
      const source = `createRng(${JSON.stringify(options)})${index === undefined ? "" : `.substream(${index})`}`;
      firstValues.textContent = [
        `const rng = ${source};`,
        ...Array.from(values.subarray(0, 3), (u) => `rng.next(); // ${u}`),
      ].join("\n");
    },
  };
}
