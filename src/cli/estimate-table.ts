// The result of `estimate` as rows: each output's mean, then its quantiles and its histogram.
import type { Sheet } from "../finance/book/sheet.js";
import type { EstimateResult } from "../simulation/estimate/estimate-job.js";
import type { Warning } from "../statistics/estimate.js";
import type { Histogram, OutputSummary } from "../statistics/summary.js";
import { rounded, tableLines } from "./table.js";

interface Row {
  statistic: "mean" | "quantile" | "expectedShortfall" | "probability";
  level?: number;
  /** A bin's edges. What lies beyond the histogram has only one. */
  from?: number;
  to?: number;
  value: number;
  stdError?: number;
  interval?: readonly number[];
  warnings?: Warning[];
}

const EDGE_DIGITS = 7;

function binRows({ edges, probabilities, stdErrors, below, above, warnings }: Histogram): Row[] {
  const statistic = "probability";
  const bins = probabilities.map((value, i): Row => {
    const stdError = stdErrors[i];
    return { statistic, from: edges[i], to: edges[i + 1], value, stdError, warnings: stdError === 0 ? warnings : [] };
  });
  return [{ statistic, to: edges[0], value: below }, ...bins, { statistic, from: edges.at(-1), value: above }];
}

function summaryRows({ quantiles = [], histogram, ...mean }: OutputSummary): Row[] {
  const tails = quantiles.flatMap(({ expectedShortfall, ...quantile }): Row[] => [
    { statistic: "quantile", ...quantile },
    { statistic: "expectedShortfall", level: quantile.level, ...expectedShortfall },
  ]);
  return [{ statistic: "mean", ...mean }, ...tails, ...(histogram ? binRows(histogram) : [])];
}

export function estimateRows({ outputs }: EstimateResult): (Row & { output: string })[] {
  return Object.entries(outputs).flatMap(([output, summary]) =>
    summaryRows(summary).map((row) => ({ output, ...row })),
  );
}

function codesOf({ warnings = [] }: Row): string[] {
  return warnings.map(({ code }) => code);
}

function titleOf({ statistic, level, from, to }: Row): string {
  const [low, high] = [from, to].map((edge) => edge && Number(edge.toPrecision(EDGE_DIGITS)));
  if (statistic !== "probability") return `${statistic} ${level ?? ""}`.trim();
  if (low === undefined) return `probability up to ${high}`;
  return high === undefined ? `probability above ${low}` : `probability ${low} to ${high}`;
}

/** The results for a person to read. */
export function estimateTable(result: EstimateResult): Iterable<string> {
  const lines = estimateRows(result).map((row) => ({
    labels: [row.output, titleOf(row)],
    numbers: rounded(row),
    note: codesOf(row).join(", "),
  }));
  return tableLines({ labels: ["output", "statistic"], numbers: ["value", "stdError"] }, lines);
}

/** Every digit, under the same columns whatever was asked for. */
export function estimateSheets(result: EstimateResult): Sheet[] {
  const titles = [
    "output",
    "statistic",
    "level",
    "from",
    "to",
    "value",
    "stdError",
    "lower",
    "upper",
    "samples",
    "warnings",
  ];
  const lines = estimateRows(result).map((row) => {
    const { output, statistic, level, from, to, value, stdError, interval: [lower, upper] = [] } = row;
    return [output, statistic, level, from, to, value, stdError, lower, upper, result.samples, codesOf(row).join(" ")];
  });
  return [{ name: "Estimates", columns: titles, rows: lines }];
}
