import type { Progress, Warning } from "wasmonte";
import { band, Chart, key, line } from "./chart.js";
import { card, element, figures, warningNotes } from "./dom.js";
import { compact, rateSince, withError } from "./format.js";
import type { Run } from "./page.js";

interface Point {
  samples: number;
  value: number;
  stdError: number;
}

const NORMAL_975 = 1.96;

/** A job's headline numbers, and its estimate settling inside its band. */
export class Convergence {
  readonly nodes: HTMLElement[];
  private readonly headline: ReturnType<typeof figures>;
  private readonly chart: Chart;
  private readonly details = element("dl", { class: "details notes" });
  private readonly warnings = element("div", { class: "notes" });
  private start = 0;

  /** `quantity` is what is estimated, and `unit` what is counted. */
  constructor(
    private readonly quantity: string,
    private readonly unit: string,
    leaving: AbortSignal,
  ) {
    this.headline = figures(quantity, "Standard error", unit, `${unit} a second`);
    this.chart = new Chart(`The estimate and its 95% band, against the number of ${unit.toLowerCase()}`, 260, leaving);
    const legend = key({ "estimate, in its 95% band": "accent" });
    this.nodes = [this.headline.node, card("Convergence", [legend], this.chart.node, this.details, this.warnings)];
  }

  /** Clears the last run. Gives the next one's `onProgress`. */
  begin(run: Run): (progress: Progress) => void {
    this.start = performance.now();
    this.details.replaceChildren();
    this.warnings.replaceChildren();
    this.chart.reset({
      series: [line("accent", 1, 0.35), line("accent", 1, 0.35), line("accent", 2)],
      bands: [band(1, 2, 0.16)],
      xLabel: this.unit,
      logX: true,
    });
    const live: Point[] = [];
    return ({ estimate, fraction }) => {
      run.progress({ fraction });
      if (run.signal.aborted || !estimate || estimate.samples === live.at(-1)?.samples) return;
      live.push(estimate);
      this.show(estimate, live);
      run.reveal(...this.nodes);
    };
  }

  /** Shows a result, with `details` by their titles under the chart. */
  finish(
    result: Point & { trace?: Point[]; warnings: Pick<Warning, "message">[] },
    details: [title: string, text: string][],
    run: Run,
  ): void {
    this.show(result, result.trace ?? []);
    for (const [title, text] of details) {
      this.details.append(element("div", {}, element("dt", {}, title), element("dd", {}, text)));
    }
    this.warnings.append(...warningNotes(result.warnings, run.reword));
  }

  private show(latest: Point, trace: readonly Point[]): void {
    const [value, error] = withError(latest);
    this.headline.show({
      [this.quantity]: value,
      "Standard error": error,
      [this.unit]: compact(latest.samples),
      [`${this.unit} a second`]: rateSince(this.start, latest.samples),
    });
    const points = trace.filter(({ samples }) => samples > 0);
    const curve = (side: number): number[] => points.map(({ value, stdError }) => value + side * NORMAL_975 * stdError);
    this.chart.update([points.map(({ samples }) => samples), curve(1), curve(-1), curve(0)]);
  }
}
