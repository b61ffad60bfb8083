import { sample, sampleChunks, type SampleOptions, type SamplerSpec } from "wasmonte";
import { Chart, key } from "../ui/chart.js";
import { distributionTypes } from "../ui/distributions.js";
import { card, download, element, exportButton, figures, note, warningNotes } from "../ui/dom.js";
import { compact, percent, rateSince } from "../ui/format.js";
import { type Input, SEED } from "../ui/input.js";
import type { Page } from "../ui/page.js";
import { codeCard } from "./code.js";
import { DENSITIES, explainDensity } from "./densities.js";
import { Histogram } from "./histogram.js";
import { plotHistogram } from "./plot.js";
import { targetOf } from "./target.js";

const SIZE: Input = { name: "size", label: "Draws", kinds: ["integer"], required: true };

const PRESETS: Record<string, Record<string, string>> = {
  Hyperbolic: {},
  Gamma: { "from.pdf": "x^1.5 * exp(-x)", "from.domain": "0, inf" },
  Cauchy: { "from.pdf": "1 / (1 + x^2)" },
  "Many modes": { "from.type": "pinv" },
  Poisson: { "from.type": "poisson" },
};

const FIRST_DRAWS = 65_536;
/** About 100 MB of text. */
const MOST_DOWNLOADED = 5_000_000;
const FRAME_MILLISECONDS = 30;

/** At full speed a histogram is whole before it is first seen, so the first draws are shown a few at a time. */
async function trickle(
  first: Float64Array,
  histogram: Histogram,
  show: () => void,
  signal: AbortSignal,
): Promise<void> {
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  histogram.clear();
  for (let count = 200; histogram.total < first.length && !signal.aborted; count = Math.ceil(1.18 * count)) {
    histogram.add(first.subarray(histogram.total, count));
    show();
    await new Promise((resolve) => setTimeout(resolve, FRAME_MILLISECONDS));
  }
}

async function downloadDraws(job: SampleOptions, signal: AbortSignal): Promise<void> {
  const lines = ["x\n"];
  try {
    for await (const values of sampleChunks({ ...job, size: Math.min(job.size, MOST_DOWNLOADED) }, { signal }))
      lines.push(`${values.join("\n")}\n`);
    download("draws.csv", lines, "text/csv");
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

export function samplePage(leaving: AbortSignal): Page {
  const types = { ...DENSITIES, ...distributionTypes(true) };
  const headline = figures("Draws", "Draws a second");
  const chart = new Chart("A histogram of the draws, under the density", 340, leaving);
  const [legend, outside, warnings] = [element("div"), note(""), element("div", { class: "notes" })];
  const code = codeCard();
  let shown: SampleOptions;
  const save = exportButton("Download draws", () => void downloadDraws(shown, leaving));
  const plotCard = card("Histogram", [legend, save], chart.node, outside, warnings);

  return {
    results: [headline.node, plotCard, code.node],
    presets: PRESETS,
    explain: explainDensity,

    build(form) {
      const label = "Type (your density, or a named one)";
      form.typed(form.section("Distribution"), { owner: "from", types, initial: "tdr", label });
      form.fields(form.section("Run"), [SIZE, SEED], { size: "1e8", seed: 1 });
    },

    async run(values, run) {
      const { signal } = run;
      const target = targetOf(values.from as SamplerSpec);
      const job = { from: target.sampler, size: values.size as number, seed: run.seed(values.seed) };
      const chunks = sampleChunks(job, { signal, reuse: true });
      code.show(target, job);
      run.reveal(code.node);

      const first = (await sample({ ...job, size: FIRST_DRAWS }, { signal })).values;
      signal.throwIfAborted();
      const histogram = new Histogram(first);
      histogram.add(first);
      const plot = plotHistogram(chart, histogram, target);
      shown = job;
      const count = job.size > MOST_DOWNLOADED ? `the first ${compact(MOST_DOWNLOADED)}` : "all";
      save.textContent = `Download ${count} draws`;
      legend.replaceChildren(key(plot.names));
      warnings.replaceChildren(...warningNotes(target.warnings, run.reword));
      const show = (rate = "…"): void => {
        const { total, shareOutside } = histogram;
        plot.redraw();
        headline.show({ Draws: compact(total), "Draws a second": rate, ...target.figures });
        outside.textContent = `${shareOutside > 0 ? percent(shareOutside, 2) : "None"} of the draws lie outside the picture.`;
        run.reveal(headline.node, plotCard);
      };
      await trickle(first.subarray(0, job.size), histogram, show, signal);

      histogram.clear();
      const start = performance.now();
      let lastShown = start;
      for await (const draws of chunks) {
        histogram.add(draws);
        if (performance.now() - lastShown < 3 * FRAME_MILLISECONDS) continue;
        signal.throwIfAborted();
        show(rateSince(start, histogram.total));
        run.progress({ fraction: histogram.total / job.size });
        lastShown = performance.now();
      }
      signal.throwIfAborted();
      show(rateSince(start, histogram.total));
    },
  };
}
