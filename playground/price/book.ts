// A book of trades from a file, with or without a market.
import type { MarketBookOptions } from "wasmonte";
import {
  type Book,
  openBook,
  priceRows,
  type ReadBookOptions,
  resultsToCsv,
  resultsToWorkbook,
  type RowsResult,
} from "wasmonte/book";
import { card, download, element, exportButton, figures, note, warningNotes } from "../ui/dom.js";
import { fieldError } from "../ui/errors.js";
import { textOf } from "../ui/field.js";
import type { Form } from "../ui/form.js";
import { compact, withError } from "../ui/format.js";
import { choiceOf, type Input } from "../ui/input.js";
import { jobOptions, rare } from "../ui/options.js";
import type { Page, Run } from "../ui/page.js";
import { FILE, readJson } from "./files.js";
import { type Ladder, LADDERS, RiskCards, scenariosOf } from "./risk.js";
import { tradesTable } from "./trades.js";

const FILES: Input[] = [
  { name: "file", label: "Trades (Excel, CSV or JSON)", ...FILE },
  { name: "market", label: "Market (JSON, optional)", ...FILE },
  { name: "valuationDate", kinds: ["text"], placeholder: "YYYY-MM-DD, or the market's", wide: true },
  ...rare([
    { name: "fixings", label: "Past fixings (Excel or CSV)", ...FILE },
    { name: "scripts", label: "Scripted products (JSON)", ...FILE },
    { name: "dateOrder", kinds: ["choice"], choices: ["day-first", "month-first"], placeholder: "unknown" },
    { name: "decimal", label: "Decimal mark", kinds: ["choice"], choices: ["point", "comma"], placeholder: "detected" },
    { name: "sheet", kinds: ["text"], placeholder: "detected", wide: false },
    { name: "encoding", kinds: ["text"], placeholder: "detected", wide: false },
  ]),
];

const RISK: Input = { name: "risk", label: "Greeks and a ladder", kinds: ["boolean"], placeholder: "with a market" };
const GROUP_BY: Input = { name: "groupBy", kinds: ["text"], placeholder: "underlying", wide: false };
const LADDER: Input = { ...choiceOf("ladder", Object.keys(LADDERS)), label: "The ladder moves the", rebuilds: true };
const DEFAULT_GREEKS = ["delta", "gamma", "vega"] as const;
const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

type Job = Partial<Omit<MarketBookOptions, "trades">>;

/** What the form says of the job. */
interface TypedJob extends Omit<Job, "market"> {
  risk?: boolean;
  ladder: Ladder["input"];
  moves?: number[];
}

type BookValues = TypedJob &
  Pick<ReadBookOptions, "valuationDate" | "dateOrder" | "decimal" | "sheet" | "encoding"> &
  Partial<Record<"file" | "market" | "fixings" | "scripts", File>>;

/** Gives the book, and the values that reading it had no use for. */
async function readFiles(values: BookValues): Promise<{ book: Book; typed: TypedJob }> {
  const { file, market, fixings, scripts, valuationDate, dateOrder, decimal, sheet, encoding, ...typed } = values;
  if (!file) throw fieldError("book.file", "Choose a file of trades, or try one of the example books.");
  const options = {
    ...{ valuationDate, dateOrder, decimal, sheet, encoding },
    market: market && (await readJson(market, "book.market")),
    scripts: scripts && (await readJson(scripts, "book.scripts")),
    fixings: await fixings?.arrayBuffer(),
    tags: typed.groupBy && typed.groupBy !== "underlying" ? [typed.groupBy] : [],
  };
  return { book: await openBook(await file.arrayBuffer(), options as ReadBookOptions), typed };
}

/** A JSON book may set these itself, so none has a value until the user gives one. */
function bookOptions(...names: string[]): Input[] {
  return jobOptions(...names).map((input) => ({
    ...input,
    default: undefined,
    placeholder:
      { paths: "the book's, or 1e5", seed: "the book's, or random", greeks: DEFAULT_GREEKS.join(", ") }[input.name] ??
      "the book's",
  }));
}

/** The form's options over the book's own. The risk that the page adds never replaces what the book asks for. */
function jobOf(own: Job, { risk, ladder: input, moves, ...typed }: TypedJob): { job: Job; ladder?: Ladder } {
  const job = { ...own, ...typed };
  const isImplied = own.market !== undefined || moves !== undefined || input !== "spot";
  if (!(risk ?? isImplied)) return { job };
  if (own.market) job.groupBy ??= "underlying";
  if (own.market) job.greeks ??= DEFAULT_GREEKS;
  if (own.scenarios && !moves) return { job };
  const wrong = moves && [moves].flat().find((move) => typeof move !== "number" || move <= -1);
  if (wrong !== undefined)
    throw fieldError("moves", `moves must be percentages above -100%, but got ${JSON.stringify(wrong)}.`);
  const ladder = { input, moves: moves ?? LADDERS[input].moves };
  return { job: { ...job, scenarios: scenariosOf(ladder) }, ladder };
}

function headlineOf({ trades, total, partialTotal, currency, paths }: RowsResult): Record<string, string> {
  const sum = total ?? partialTotal;
  const [value, error] = sum ? withError(sum) : ["–", "–"];
  return {
    [`${partialTotal ? "Partial total" : "Total value"}${currency ? ` (${currency})` : ""}`]: value,
    "Standard error": error,
    "Trades priced": `${trades.filter(({ error }) => !error).length} of ${trades.length}`,
    "Paths a trade": compact(paths),
  };
}

/** Why there is no total, if there is none. A row's error that an option would mend is also shown at that option. */
function remarksOn({ trades, total, partialTotal }: RowsResult, run: Run): HTMLElement[] {
  const errors = trades.flatMap(({ error }) => error ?? []);
  const remedies = new Map(errors.toReversed().map(({ message }) => [/[Ss]et (\w+) \(--/.exec(message)?.[1], message]));
  for (const [option, message] of remedies) if (option) run.flag(fieldError(option, message));
  if (errors.length === 0 && !total) return [note("There is no total, since no trade has a quantity.")];
  // A warning that trades have is shown at those trades.
  const codes = new Set(trades.flatMap((trade) => (trade.error ? [] : trade.warnings.map(({ code }) => code))));
  if (errors.length === 0)
    return warningNotes(
      total!.warnings.filter(({ code }) => !codes.has(code)),
      run.reword,
    );
  const count = errors.length === 1 ? "One trade" : `${errors.length} trades`;
  const partial = partialTotal ? " The partial total is that of the others." : "";
  return [note(`${count} failed, so the book has no total.${partial} Failed trades are listed first.`, "error")];
}

export function bookView(leaving: AbortSignal): Omit<Page, "presets"> {
  const headline = figures("Total value", "Standard error", "Trades priced", "Paths a trade");
  const risk = new RiskCards(leaving);
  const [remarks, trades] = [element("div", { class: "notes" }), element("div", { class: "notes" })];
  let form: Form;
  let shown: RowsResult;
  const tradesCard = card(
    "Trades",
    [
      exportButton("Download CSV", () => download("prices.csv", [resultsToCsv(shown)], "text/csv")),
      exportButton("Download Excel", async () => download("prices.xlsx", [await resultsToWorkbook(shown)], WORKBOOK)),
    ],
    remarks,
    trades,
  );
  risk.hide();

  return {
    results: [headline.node, ...risk.nodes, tradesCard],

    build(built) {
      form = built;
      const files = form.section("Book");
      form.fields(files, FILES, {}, "book");
      files.prepend(
        note("Choose the files, or drop them anywhere on the page. They never leave this browser.", "wide"),
      );
      const { moves } =
        Object.entries(LADDERS).find(([name]) => name === form.typedIn("book.ladder"))?.[1] ?? LADDERS.spot;
      const rungs: Input = {
        name: "moves",
        label: "Rungs",
        kinds: ["list"],
        unit: "rate",
        placeholder: textOf(moves, "rate"),
        wide: true,
      };
      form.fields(
        form.section("Risk"),
        [RISK, GROUP_BY, ...bookOptions("greeks"), { ...LADDER, wide: true }, rungs],
        { ladder: "spot" },
        "book",
      );
      const options = [
        ...bookOptions("paths", "seed", "sampling", "controlVariate"),
        ...rare(bookOptions("tolerance", "steps", "measureBias", "generator")),
      ];
      form.fields(form.section("Run"), options, {}, "book");
    },

    // What no field is to blame for is the fault of a file.
    explain(message, path = "") {
      if (path.startsWith("market")) return { path: "book.market" };
      if (path.startsWith("scenarios") && form.typedIn("book.moves")) return { path: "book.moves" };
      if (message.startsWith("The file of fixings")) return { path: "book.fixings" };
      return { path: form.find(path) ? path : "book.file" };
    },

    async run(values, run) {
      const { book, typed } = await readFiles(values.book as BookValues);
      const { job, ladder } = jobOf(book.options, typed);
      const result = await priceRows(
        book,
        { ...job, seed: run.seed(job.seed) },
        { signal: run.signal, onProgress: run.progress },
      );
      run.signal.throwIfAborted();

      shown = result;
      headline.show(headlineOf(result));
      risk.show(result, job.groupBy, ladder, job.scenarios !== undefined);
      remarks.replaceChildren(
        ...remarksOn(result, run),
        ...book.notices.map((notice) => note(run.reword(notice), "warning")),
      );
      trades.replaceChildren(...tradesTable(result.trades, book.rows, run.reword));
    },
  };
}
