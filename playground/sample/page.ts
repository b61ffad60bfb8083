import { describe, sample, sampleChunks, type SampleOptions, type SamplerSpec } from "wasmonte";
import { Chart, key } from "../ui/chart.js";
import { button, card, download, element, figures } from "../ui/dom.js";
import type { Input } from "../ui/form.js";
import { compact, rateSince } from "../ui/format.js";
import { presets, SEED } from "../ui/inputs.js";
import type { Page } from "../ui/page.js";
import { codeCard } from "./code.js";
import { Histogram } from "./histogram.js";
import { plotHistogram } from "./plot.js";
import { targetOf } from "./target.js";

const PDF: Input = { name: "pdf", label: "Density in x, up to a constant", kinds: ["text"], required: true };
const DOMAIN: Input = { name: "domain", kinds: ["list"], default: "-inf, inf" };
const DENSITIES = {
  tdr: {
    label: "Your density, by rejection (TDR)",
    fields: [
      PDF,
      DOMAIN,
      { name: "rho", label: "Hat ÷ squeeze, at most", kinds: ["number"], default: 1.01 } satisfies Input,
    ],
    example: { pdf: "exp(-2*sqrt(3+x^2)+x)", rho: 1.3 },
  },
  pinv: {
    label: "Your density, by inversion (PINV)",
    fields: [
      PDF,
      DOMAIN,
      { name: "uError", label: "Largest u-error", kinds: ["number"], default: 1e-10 } satisfies Input,
    ],
    example: { pdf: "exp(-x^2/8) * (1.2 + sin(3*x))" },
  },
};

const PRESETS: Record<string, Record<string, string>> = {
  Hyperbolic: {},
  Gamma: { "from.pdf": "x^1.5 * exp(-x)", "from.domain": "0, inf" },
  Cauchy: { "from.pdf": "1 / (1 + x^2)" },
  "Many modes": { "from.type": "pinv" },
  Poisson: { "from.type": "poisson" },
};

const FIRST_DRAWS = 65_536;
const MOST_DOWNLOADED = 1_000_000;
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

async function downloadDraws(job: SampleOptions): Promise<void> {
  const lines = ["x\n"];
  for await (const values of sampleChunks({ ...job, size: Math.min(job.size, MOST_DOWNLOADED) }))
    lines.push(`${values.join("\n")}\n`);
  download("draws.csv", lines, "text/csv");
}

export function samplePage(leaving: AbortSignal): Page {
  const headline = figures("Draws", "Draws a second");
  const chart = new Chart("A histogram of the draws, under the density", 340, leaving);
  const legend = element("div");
  const code = codeCard();
  let shown: SampleOptions | undefined;
  const save = button("Download draws", () => shown && void downloadDraws(shown));
  save.title = "The first million, as CSV";

  return {
    results: [headline.node, card("Histogram", [legend, save], chart.node), code.node],

    build(form) {
      form.typed(
        form.section("Distribution"),
        "from",
        { ...DENSITIES, ...describe().laws },
        "tdr",
        "Type a density, or pick a law",
      );
      form.fields(form.section("Run"), [{ name: "size", label: "Draws", kinds: ["integer"] }, SEED], {
        size: "1e8",
        seed: 1,
      });
      presets(form, PRESETS);
    },

    async run(values, signal) {
      const target = targetOf(values.from as SamplerSpec);
      const chunks = sampleChunks({ ...values, from: target.sampler } as SampleOptions, { signal, reuse: true });
      const job = (shown = { from: target.sampler, size: values.size as number, seed: chunks.seed });
      code.show(target);

      const first = (await sample({ ...job, size: FIRST_DRAWS }, { signal })).values;
      const histogram = new Histogram(first);
      histogram.add(first);
      const plot = plotHistogram(chart, histogram, target);
      legend.replaceChildren(key(plot.names));
      const show = (rate = "…"): void => {
        plot.redraw();
        headline.show({ Draws: compact(histogram.total), "Draws a second": rate, ...target.figures });
      };
      await trickle(first.subarray(0, job.size), histogram, show, signal);

      histogram.clear();
      const start = performance.now();
      let lastShown = start;
      for await (const draws of chunks) {
        histogram.add(draws);
        if (performance.now() - lastShown < 3 * FRAME_MILLISECONDS) continue;
        show(rateSince(start, histogram.total));
        lastShown = performance.now();
      }
      signal.throwIfAborted();
      show(rateSince(start, histogram.total));
    },
  };
}
