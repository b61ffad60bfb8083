import uPlot from "uplot";
import { element } from "./dom.js";
import { compact, tickLabel } from "./format.js";

export type Colour = "accent" | "second" | "third" | "text" | "muted" | "line" | "edge";

/** A colour of the style sheet. It is read at each redraw, so a canvas follows the dark or light setting. */
export function colour(name: Colour, opacity = 1): string {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  return (
    hex +
    Math.round(255 * opacity)
      .toString(16)
      .padStart(2, "0")
  );
}

/** Calls `redraw` when the node's size or the colour scheme changes, until the page is left. */
export function onLookChange(node: HTMLElement, signal: AbortSignal, redraw: () => void): void {
  const observer = new ResizeObserver(redraw);
  observer.observe(node);
  signal.addEventListener("abort", () => observer.disconnect());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
}

export function line(name: Colour, width: number, opacity = 1): uPlot.Series {
  return { stroke: () => colour(name, opacity), width, pxAlign: 0, points: { show: false } };
}

export function bars(): uPlot.Series {
  return {
    fill: () => colour("accent", 0.45),
    width: 0,
    points: { show: false },
    paths: uPlot.paths.bars!({ size: [0.86, Infinity] }),
  };
}

export function key(entries: Record<string, Colour>): HTMLElement {
  const items = Object.entries(entries).map(([text, name]) => {
    const swatch = element("i");
    swatch.style.background = `var(--${name})`;
    return element("span", {}, swatch, text);
  });
  return element("div", { class: "key" }, ...items);
}

/** The area between two series, counted from 1. The upper one is first. */
export function band(upper: number, lower: number, opacity: number): uPlot.Band {
  return { series: [upper, lower], fill: () => colour("accent", opacity) };
}

export interface ChartOptions {
  series: uPlot.Series[];
  bands?: uPlot.Band[];
  xLabel?: string;
  /** Whether x is a count, on a logarithmic axis. */
  logX?: boolean;
  yRange?: uPlot.Scale.Range;
  /** What follows each label of an axis, such as "%". */
  xSuffix?: string;
  ySuffix?: string;
  /** Whether x takes whole numbers only. */
  wholeX?: boolean;
}

const FONT = "12px system-ui, sans-serif";
const NARROW = 520;
/** However long the labels, an axis has room for this many gaps, since one tick shows no scale. */
const FEWEST_GAPS = 2.8;

/** Ticks at the powers of ten alone. */
const DECADES: uPlot.Axis = {
  splits: (_plot, _axis, low, high) =>
    Array.from({ length: 13 }, (_, k) => 10 ** k).filter((x) => x >= low && x <= high),
  filter: (_, ticks) => ticks,
  values: (_, ticks) => ticks.map(compact),
};

const WHOLE_STEPS = Array.from({ length: 16 }, (_, k) => [1, 2, 5].map((step) => step * 10 ** k)).flat();

function axis(label: string | undefined, suffix = ""): uPlot.Axis {
  return {
    label,
    font: FONT,
    labelFont: FONT,
    labelSize: 18,
    stroke: () => colour("muted"),
    grid: { stroke: () => colour("line"), width: 1 },
    ticks: { show: false },
    values: (_plot, ticks, _axis, _space, step) => ticks.map((tick) => tickLabel(tick, step) + suffix),
  };
}

/** Room for the longest label, in pixels. */
function widthFor(labels: string[]): number {
  return Math.max(48, ...labels.map(({ length }) => 7.5 * length + 12));
}

/** The least distance between the ticks of an axis, in pixels. */
function spaceFor(low: number, high: number): number {
  const step = 10 ** Math.floor(Math.log10((high - low) / 8 || 1));
  return Number.isFinite(step) && step > 0 ? widthFor([low, high].map((x) => tickLabel(x, 10 * step))) : 50;
}

/** A plot that fills the width it is given. */
export class Chart {
  readonly node: HTMLElement;
  private plot?: uPlot;

  constructor(
    description: string,
    private readonly height: number,
    signal: AbortSignal,
  ) {
    this.node = element("div", { class: "chart", role: "img", "aria-label": description });
    onLookChange(this.node, signal, () => {
      this.plot?.setSize(this.size());
      this.plot?.redraw(true, true);
    });
    signal.addEventListener("abort", () => this.plot?.destroy());
  }

  private size(): { width: number; height: number } {
    const height = innerWidth < NARROW ? 230 : this.height;
    this.node.style.height = `${height}px`;
    return { width: this.node.clientWidth, height };
  }

  reset(
    { series, bands, xLabel, logX, yRange, xSuffix, ySuffix, wholeX }: ChartOptions,
    data: uPlot.AlignedData = [[], ...series.map(() => [])],
  ): void {
    this.plot?.destroy();
    const options: uPlot.Options = {
      ...this.size(),
      series: [{}, ...series],
      bands,
      scales: {
        x: { time: false, distr: logX ? 3 : 1, range: (_, low, high) => [low, high] },
        y: yRange ? { range: yRange } : {},
      },
      axes: [
        {
          ...axis(xLabel, xSuffix),
          size: 26,
          space: (_plot, _axis, low, high, width) => Math.min(spaceFor(low, high), width / FEWEST_GAPS),
          ...(wholeX && { incrs: WHOLE_STEPS }),
          ...(logX && DECADES),
        },
        { ...axis(undefined, ySuffix), size: (_, labels) => widthFor(labels ?? []) },
      ],
      padding: [8, 24, 0, 0],
      legend: { show: false },
      cursor: { show: false },
    };
    this.plot = new uPlot(options, data, this.node);
  }

  update(data: uPlot.AlignedData): void {
    this.plot?.setData(data);
  }
}
