import type { OutputSummary } from "wasmonte";
import { band, Chart, key, line } from "../ui/chart.js";
import { card, element } from "../ui/dom.js";

/** The levels of the quantiles that a run must have. */
export const LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95];

/** A recorded series: its median and mean, inside the bands that hold 50% and 90% of the samples. */
export class FanCard {
  readonly node: HTMLElement;
  private readonly chart: Chart;
  private readonly choice = element("select", { "aria-label": "Series" });
  private series: Record<string, OutputSummary[]> = {};

  constructor(leaving: AbortSignal) {
    this.chart = new Chart("The median of a series, in the bands that hold 50% and 90% of the samples", 280, leaving);
    const legend = key({ "median, in 50% and 90% bands": "accent", mean: "second" });
    this.node = card("Fan chart", [legend, this.choice], this.chart.node);
    this.choice.addEventListener("change", () => this.draw());
  }

  /** With no series, the card goes. */
  show(series: Record<string, OutputSummary[]> = {}): void {
    const [names, chosen] = [Object.keys(series), this.choice.value];
    if (String(names) !== String(Object.keys(this.series))) {
      this.choice.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
    }
    this.series = series;
    this.node.hidden = names.length === 0;
    this.choice.hidden = names.length < 2;
    if (names.length > 0) this.draw();
  }

  private draw(): void {
    const entries = this.series[this.choice.value];
    const [p5, p25, median, p75, p95] = LEVELS.map((_, k) =>
      entries.map(({ quantiles }) => quantiles?.[k].value ?? null),
    );
    const edge = line("accent", 0.5, 0.3);
    this.node.querySelector("h2")!.textContent = `Fan chart of ${this.choice.value}`;
    this.chart.reset(
      {
        series: [edge, edge, edge, edge, line("accent", 2), { ...line("second", 1.5), dash: [6, 5] }],
        bands: [band(1, 2, 0.14), band(3, 4, 0.22)],
        xLabel: "Entry",
        wholeX: true,
      },
      [entries.map((_, i) => i + 1), p95, p5, p75, p25, median, entries.map(({ value }) => value)],
    );
  }
}
