// The result of `estimate` as rows: each output's mean, quantiles and histogram, then each entry of each series.
import type { ScenarioOutputs } from "../engine/outputs/results.js";
import { lazily, type Sheet } from "../finance/book/sheet.js";
import type { EstimateResult, RankedOutput } from "../simulation/estimate/estimate-job.js";
import type { Warning } from "../statistics/estimate.js";
import type { Histogram, OutputSummary } from "../statistics/summary.js";
import { rounded, type TableLine, tableLines } from "./table.js";

interface Figure {
  statistic:
    | "mean"
    | "quantile"
    | "expectedShortfall"
    | "probability"
    | "change"
    | "spearman"
    | "totalIndex"
    | "firstOrderIndex";
  /** Of a ranking. */
  input?: string;
  level?: number;
  /** A bin's edges. What lies beyond the histogram has only one. */
  from?: number;
  to?: number;
  value: number;
  stdError?: number;
  interval?: readonly number[];
  warnings?: Warning[];
}

interface Row extends Figure {
  output: string;
  /** Of a series, and of the scenarios. Both count from 1, as a script does. */
  entry?: number;
  scenario?: number;
  /** The samples that had this output, if some did not. */
  count?: number;
}

const EDGE_DIGITS = 7;

function binFigures({ edges, probabilities, stdErrors, below, above, warnings }: Histogram): Figure[] {
  const statistic = "probability";
  const bins = probabilities.map((value, i): Figure => {
    const stdError = stdErrors[i];
    return { statistic, from: edges[i], to: edges[i + 1], value, stdError, warnings: stdError === 0 ? warnings : [] };
  });
  return [{ statistic, to: edges[0], value: below }, ...bins, { statistic, from: edges.at(-1), value: above }];
}

function figuresOf({
  quantiles = [],
  histogram,
  ranking = [],
  value,
  stdError,
  interval,
  warnings,
}: RankedOutput): Figure[] {
  const tails = quantiles.flatMap(({ expectedShortfall, ...quantile }): Figure[] => [
    { statistic: "quantile", ...quantile },
    { statistic: "expectedShortfall", level: quantile.level, ...expectedShortfall },
  ]);
  return [
    { statistic: "mean", value, stdError, interval, warnings },
    ...tails,
    ...(histogram ? binFigures(histogram) : []),
    ...ranking.flatMap(({ firstOrder, ...rank }): Figure[] =>
      firstOrder
        ? [
            { statistic: "totalIndex", ...rank },
            { statistic: "firstOrderIndex", input: rank.input, ...firstOrder },
          ]
        : [{ statistic: "spearman", ...rank }],
    ),
  ];
}

/** Each scenario with its number, or the one run with none. */
function runsOf(
  result: EstimateResult,
): (ScenarioOutputs & { scenario?: number; changes?: Record<string, OutputSummary> })[] {
  return result.scenarios?.map((run, i) => ({ ...run, scenario: i + 1 })) ?? [result];
}

export function* estimateRows(result: EstimateResult): Generator<Row> {
  for (const { outputs, series = {}, changes, scenario } of runsOf(result)) {
    for (const [output, summary] of Object.entries(outputs)) {
      for (const figure of figuresOf(summary)) yield { output, scenario, count: summary.count, ...figure };
      if (changes?.[output] && scenario !== 1) yield { output, scenario, statistic: "change", ...changes[output] };
    }
    for (const [output, entries] of Object.entries(series)) {
      for (const [i, summary] of entries.entries()) {
        for (const figure of figuresOf(summary))
          yield { output, scenario, entry: i + 1, count: summary.count, ...figure };
      }
    }
  }
}

function codesOf({ warnings = [] }: Pick<Figure, "warnings">): string[] {
  return warnings.map(({ code }) => code);
}

function titleOf({ statistic, level, input, from, to }: Figure): string {
  const [low, high] = [from, to].map((edge) => edge && Number(edge.toPrecision(EDGE_DIGITS)));
  if (statistic !== "probability") return `${statistic} ${level ?? input ?? ""}`.trim();
  if (low === undefined) return `probability up to ${high}`;
  return high === undefined ? `probability above ${low}` : `probability ${low} to ${high}`;
}

/** A line for each entry, with its mean and its quantiles side by side: the numbers of a fan chart. */
function seriesTable(name: string, entries: readonly OutputSummary[]): Iterable<string> {
  const levels = entries[0]?.quantiles?.flatMap(({ level }) => [`quantile ${level}`, "±"]) ?? [];
  const lines = entries.map(({ quantiles = [], ...mean }, i): TableLine => {
    const figures = [mean, ...quantiles];
    return {
      labels: [String(i + 1)],
      numbers: figures.flatMap(rounded),
      note: [...new Set(figures.flatMap(codesOf))].join(", "),
    };
  });
  return tableLines({ labels: [name], numbers: ["mean", "stdError", ...levels] }, lines);
}

/** The results for a person to read: the outputs, and then a table for each series. */
export function* estimateTable(result: EstimateResult): Generator<string> {
  const first = (label: unknown): string[] => (result.scenarios ? [String(label)] : []);
  const lines: TableLine[] = [];
  for (const row of estimateRows(result)) {
    if (row.entry !== undefined) continue;
    const given = row.count !== undefined && row.statistic === "mean" ? [`of ${row.count} samples`] : [];
    lines.push({
      labels: [...first(row.scenario), row.output, titleOf(row)],
      numbers: rounded(row),
      note: [...given, ...codesOf(row)].join(", "),
    });
  }
  const tables = runsOf(result).flatMap(({ series = {}, scenario }) =>
    Object.entries(series).map(([name, entries]) =>
      seriesTable(scenario ? `${name}, scenario ${scenario}` : name, entries),
    ),
  );
  if (lines.length > 0)
    tables.unshift(
      tableLines({ labels: [...first("scenario"), "output", "statistic"], numbers: ["value", "stdError"] }, lines),
    );
  for (const [i, table] of tables.entries()) {
    if (i > 0) yield "\n";
    yield* table;
  }
}

/** With `keepValues`: a row for each sample, and a column for each output. */
function valueSheets(result: EstimateResult): Sheet[] {
  const kept = runsOf(result).flatMap(({ outputs, scenario }) =>
    Object.entries(outputs).flatMap(([name, { values }]) =>
      values ? { name: scenario ? `${name}, scenario ${scenario}` : name, values } : [],
    ),
  );
  if (kept.length === 0) return [];
  if (result.weights) kept.push({ name: "weight", values: result.weights });
  const rows = lazily(function* () {
    for (let i = 0; i < kept[0].values.length; i++)
      yield kept.map(({ values }) => (Number.isNaN(values[i]) ? undefined : values[i]));
  });
  return [{ name: "Values", columns: kept.map(({ name }) => name), rows }];
}

/** Every digit, under the same columns whatever was asked for. */
export function estimateSheets(result: EstimateResult): Sheet[] {
  const columns =
    "output statistic level from to value stdError lower upper samples warnings entry scenario input".split(" ");
  const rows = lazily(function* () {
    for (const row of estimateRows(result)) {
      const {
        output,
        statistic,
        level,
        from,
        to,
        value,
        stdError,
        interval: [lower, upper] = [],
        count = result.samples,
      } = row;
      yield [
        output,
        statistic,
        level,
        from,
        to,
        value,
        stdError,
        lower,
        upper,
        count,
        codesOf(row).join(" "),
        row.entry,
        row.scenario,
        row.input,
      ];
    }
  });
  return [{ name: "Estimates", columns, rows }, ...valueSheets(result)];
}
