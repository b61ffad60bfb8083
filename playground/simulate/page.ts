import { estimate, type EstimateOptions, type EstimateResult, type OutputSummary } from "wasmonte";
import aggregateLoss from "../../examples/aggregate-loss.wm";
import epidemic from "../../examples/epidemic.wm";
import retirement from "../../examples/retirement.wm";
import project from "../examples/project.wm";
import { card, element, figures, warningNotes } from "../ui/dom.js";
import { messageOf } from "../ui/errors.js";
import type { Form } from "../ui/form.js";
import { brief, compact, grouped, rateSince, withError } from "../ui/format.js";
import { HistogramCard } from "../ui/histogram.js";
import { choiceOf, type Input } from "../ui/input.js";
import { jobOptions } from "../ui/options.js";
import type { Page, Run } from "../ui/page.js";
import { NAMED_NUMBERS } from "../ui/readers.js";
import { estimateCell, row, table } from "../ui/table.js";
import { scriptEditor } from "./editor.js";
import { FanCard, LEVELS } from "./fan.js";
import { syntaxSummary } from "./syntax.js";
import { type RankingMethod, TornadoCard } from "./tornado.js";

const PARAMETERS: Input = { name: "parameters", label: "Parameters (numbers that the script reads)", ...NAMED_NUMBERS };
const SAMPLES: Input = { name: "samples", kinds: ["integer"], required: true };
const RANKING: Input = {
  ...choiceOf("rankInputs", ["sobol", "spearman"]),
  label: "Rank the draws by",
  captions: { sobol: "Variance", spearman: "Correlation" },
};

const PRESETS: Page["presets"] = {
  Retirement: {},
  "Insurance losses": { script: aggregateLoss },
  Epidemic: { script: epidemic },
  "Project cost": { script: project, parameters: "budget = 900", rankInputs: "spearman" },
};

/** It keeps every entry of every series, so it is short. */
const PILOT_SAMPLES = 2048;
const MOST_RANKING_SAMPLES = 32_768;
/** The key in the address of the output whose histogram is shown. */
const CHARTED = "chart";

const NOTHING_TO_RANK: Record<RankingMethod, string> = {
  sobol: "The script makes no draws to rank.",
  spearman:
    "A correlation needs a draw that is made once, outside any loop or branch. Rank the draws by variance instead.",
};

type Outputs = Partial<Pick<EstimateResult, "outputs" | "series">>;

/** The outputs, and the last entry of each series. */
function summariesOf({ outputs = {}, series = {} }: Outputs): Map<string, OutputSummary> {
  const lasts = Object.entries(series).flatMap(([name, entries]) =>
    entries.slice(-1).map((entry) => [`${name}[${entries.length}]`, entry] as const),
  );
  return new Map<string, OutputSummary>([...Object.entries(outputs), ...lasts]);
}

/** The one that was asked for, or else the first that is more than a yes or a no. */
function chartedIn(pilot: Map<string, OutputSummary>, asked = ""): string {
  if (pilot.has(asked)) return asked;
  const varies = ({ values }: OutputSummary): boolean => values!.some((x) => Number.isFinite(x) && x !== 0 && x !== 1);
  return ([...pilot].find(([, summary]) => varies(summary)) ?? [...pilot][0])[0];
}

function outputsTable(summaries: Map<string, OutputSummary>): HTMLElement {
  const rows = [...summaries].map(([name, summary]) => {
    const given = summary.count !== undefined && element("small", {}, ` in ${compact(summary.count)} samples`);
    const quantiles = (summary.quantiles ?? []).map(({ value }) => (Number.isNaN(value) ? "–" : grouped(brief(value))));
    return row([element("span", {}, name, given), estimateCell(summary), ...quantiles]);
  });
  return table(["Output", "Mean", ...LEVELS.map((level) => (level === 0.5 ? "Median" : `${100 * level}%`))], rows);
}

export function simulatePage(leaving: AbortSignal): Page {
  const script: Input = {
    name: "script",
    kinds: ["text"],
    required: true,
    control: scriptEditor(leaving),
    read: String,
  };
  const headline = figures("Mean", "Standard error", "Samples", "Samples a second");
  const fan = new FanCard(leaving);
  const choice = element("select", { "aria-label": "Output" });
  const histogram = new HistogramCard("Histogram", [choice], leaving);
  const tornado = new TornadoCard();
  const [outputs, warnings] = [element("div"), element("div", { class: "notes" })];
  const outputsCard = card("Outputs", [], outputs, warnings);
  let form: Form;
  choice.addEventListener("change", () => form.change({ [CHARTED]: choice.value }));

  /** A short run of its own, after the other, since Sobol' indices cost a run for each draw. */
  async function rank(
    job: EstimateOptions,
    method: RankingMethod,
    charted: string,
    { signal, reword }: Run,
  ): Promise<void> {
    const samples = Math.min(job.samples!, MOST_RANKING_SAMPLES);
    try {
      const { outputs } = await estimate({ ...job, samples, rankInputs: method }, { signal });
      signal.throwIfAborted();
      const name = [charted, ...Object.keys(outputs)].find((each) => outputs[each]?.ranking?.length);
      if (name) tornado.show(name, outputs[name].ranking!, method);
      else tornado.say("Draws are ranked by their effect on an output that every sample has. Add an output statement.");
    } catch (error) {
      signal.throwIfAborted();
      const message = messageOf(error);
      tornado.say(message.includes("has none") ? NOTHING_TO_RANK[method] : reword(message));
    }
  }

  return {
    results: [headline.node, fan.node, histogram.node, tornado.node, outputsCard],
    presets: PRESETS,
    explain: (_, path) => (path === undefined || path === "value" ? { path: "script" } : undefined),

    build(built) {
      form = built;
      form.fields(form.section(""), [script, PARAMETERS], { script: retirement });
      const options = [SAMPLES, ...jobOptions("seed", "sampling"), RANKING];
      form.fields(form.section("Run"), options, { samples: "1e6", seed: 1, rankInputs: "sobol" });
      form.section("How to write a script", true).append(syntaxSummary());
    },

    async run({ rankInputs, ...values }, run) {
      const { signal } = run;
      const job = { ...values, seed: run.seed(values.seed) } as EstimateOptions;
      const pilot = summariesOf(await estimate({ ...job, samples: PILOT_SAMPLES, keepValues: true }, { signal }));
      signal.throwIfAborted();
      const charted = chartedIn(pilot, form.typedIn(CHARTED));
      const bins = histogram.plan(pilot.get(charted)!.values!);
      const start = performance.now();

      function show(sofar: Outputs, samples: number): void {
        const summaries = summariesOf(sofar);
        const [[name, first]] = summaries;
        const [mean, error] = withError(first);
        const counts = { Samples: compact(samples), "Samples a second": rateSince(start, samples) };
        headline.show({ [`Mean of ${name}`]: mean, "Standard error": error, ...counts });
        fan.show(sofar.series);
        outputs.replaceChildren(outputsTable(summaries));
        run.reveal(headline.node, fan.node, outputsCard);
        const bars = summaries.get(charted)?.histogram;
        if (!bars) return;
        histogram.show(bars);
        run.reveal(histogram.node);
      }

      choice.replaceChildren(...[...pilot.keys()].map((name) => new Option(name, name, false, name === charted)));
      warnings.replaceChildren();
      const result = await estimate(
        { ...job, quantiles: LEVELS, histogram: bins },
        {
          signal,
          onProgress(progress) {
            run.progress(progress);
            if (progress.estimate && !signal.aborted) show(progress, progress.estimate.samples);
          },
        },
      );
      signal.throwIfAborted();
      show(result, result.samples);
      warnings.replaceChildren(...warningNotes(result.warnings, run.reword));
      await rank(job, rankInputs as RankingMethod, charted, run);
    },
  };
}
