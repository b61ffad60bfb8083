import { describe } from "wasmonte";
import { button, card, element, note } from "../ui/dom.js";
import { choiceOf, type Input, SEED } from "../ui/input.js";
import type { Page } from "../ui/page.js";
import { Cloud } from "./cloud.js";
import { sequencePoints, SEQUENCES, streamPoints } from "./sources.js";

const PRESETS = {
  "RANDU's planes": { generator: "randu" },
  "The default generator": { generator: "xoshiro256++x4" },
  "A far substream": { generator: "xoshiro256++x4", index: "1000000" },
  "1,024 random points": { generator: "xoshiro256++x4", points: "1024" },
  "1,024 Sobol' points": { generator: "sobol", points: "1024" },
  "Plain Halton in 30 dimensions": { generator: "halton", points: "1024", dimension: "30", scramble: "false" },
};

const SUBSTREAM: Input = { name: "index", label: "Substream", kinds: ["integer"], placeholder: "none" };
const DIMENSION: Input = { name: "dimension", kinds: ["integer"], required: true };
const SCRAMBLE: Input = { name: "scramble", kinds: ["boolean"], default: true };

const PAIR_NOTES = {
  stream: "Pairs can look sound when triples do not: all of RANDU's lie on 15 planes.",
  sequence: "Each point's last two coordinates, and in the cube its last three. They are the least even.",
};

function inputsFor(generator: string): Input[] {
  if (!Object.hasOwn(SEQUENCES, generator)) return [SUBSTREAM];
  return generator === "latin-hypercube" ? [DIMENSION] : [DIMENSION, SCRAMBLE];
}

export function streamsPage(leaving: AbortSignal): Page {
  const pairs = new Cloud(2, "Pairs of successive values in the unit square", leaving);
  const triples = new Cloud(3, "Triples of successive values in the unit cube. The arrow keys turn it.", leaving);
  const firstValues = element("pre", { tabindex: "0" });
  const pairNote = note(PAIR_NOTES.stream);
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
        card("Pairs", [], pairs.node, pairNote),
      ),
      card("The same values in your program", [], firstValues),
    ],

    presets: PRESETS,
    // RANDU's planes show from one side only.
    onPreset: () => triples.resetView(),

    build(form) {
      const captions = Object.fromEntries(Object.entries(SEQUENCES).map(([name, { label }]) => [name, label]));
      const source = choiceOf("generator", [...describe().generators, ...Object.keys(SEQUENCES)]);
      const inputs = [
        { ...source, label: "Generator or sequence", captions, wide: true, rebuilds: true },
        SEED,
        choiceOf("points", ["256", "1024", "4096", "10000", "30000"]),
        ...inputsFor(form.typedIn("generator") ?? ""),
      ];
      form.fields(form.section("Stream"), inputs, { generator: "randu", seed: 1, points: 10_000, dimension: 3 });
    },

    async run({ points, seed, ...options }, run) {
      if (options.scramble !== false) options.seed = run.seed(seed);
      const isSequence = Object.hasOwn(SEQUENCES, String(options.generator));
      const shown = (isSequence ? sequencePoints : streamPoints)(options, Number(points));
      pairs.show(shown.pairs);
      triples.show(shown.triples);
      pairNote.textContent = isSequence ? PAIR_NOTES.sequence : PAIR_NOTES.stream;
      firstValues.textContent = shown.code.join("\n");
    },
  };
}
