import type { BookResult } from "wasmonte";
import { type Book, priceRows, readBook, type ReadBookOptions, resultsToCsv } from "wasmonte/book";
import exampleBook from "../../examples/book.csv";
import { button, card, download, element, messageOf } from "../ui/dom.js";
import type { Input, Values } from "../ui/form.js";
import { compact } from "../ui/format.js";
import { resultsTable } from "./table.js";

export const BOOK_INPUTS: Input[] = [
  { name: "paths", label: "Paths a trade", kinds: ["integer"], default: "1e5" },
  { name: "valuationDate", kinds: ["text"], default: "YYYY-MM-DD", wide: false },
  { name: "dateOrder", kinds: ["choice"], choices: ["day-first", "month-first"] },
  { name: "decimal", label: "Decimal mark", kinds: ["choice"], choices: ["point", "comma"] },
];

const MOST_ROWS_SHOWN = 500;

/** Prices a book file that is chosen, or dropped anywhere on the page. */
export class BookCard {
  readonly node: HTMLElement;
  private readonly output = element("div", { class: "scroll", tabindex: "0", hidden: "" });
  private readonly status = element("div", { class: "notes", role: "status" });
  private readonly save = button("Download results", () =>
    download("prices.csv", [resultsToCsv(this.result!)], "text/csv"),
  );
  private file?: File;
  private result?: BookResult;
  private job: Values = {};
  private reading: Values = {};
  private running = new AbortController();

  constructor(leaving: AbortSignal) {
    const picker = element("input", { type: "file", hidden: "" });
    picker.addEventListener("change", () => {
      this.open(picker.files?.[0]);
      // Choosing the same file again, once it is mended, must count as a change.
      picker.value = "";
    });
    const choose = button("Choose a file", () => picker.click());
    const example = button("Try an example", () => this.open(new File([exampleBook], "book.csv")));
    const hint = element(
      "p",
      { class: "drop note" },
      "Drop a CSV or JSON book here. Its columns are this form's fields, with id, model and product.",
    );
    this.save.hidden = true;
    this.node = card("Book of trades", [choose, example, this.save, picker], hint, this.status, this.output);

    for (const type of ["dragover", "dragleave", "drop"] as const) {
      const onDrag = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        this.node.classList.toggle("dragging", type === "dragover");
        if (type === "drop") this.open(event.dataTransfer.files[0]);
      };
      addEventListener(type, onDrag, { signal: leaving });
    }
    leaving.addEventListener("abort", () => this.running.abort());
  }

  /** `options` are the form's options of pricing, and `own` its inputs for books. */
  configure(options: Values, { paths, ...reading }: Values = {}): void {
    const job = { ...options, paths };
    if (JSON.stringify([job, reading]) === JSON.stringify([this.job, this.reading])) return;
    [this.job, this.reading] = [job, reading];
    if (this.file) void this.price(this.file);
  }

  private open(file: File | undefined): void {
    if (!file) return;
    this.node.scrollIntoView({ block: "nearest" });
    void this.price((this.file = file));
  }

  private say(kind: string, ...lines: string[]): void {
    this.status.replaceChildren(
      ...lines.map((line, i) => element("p", { class: i === 0 ? kind : "note warning" }, line)),
    );
  }

  private async price(file: File): Promise<void> {
    this.running.abort();
    const { signal } = (this.running = new AbortController());
    this.output.hidden = this.save.hidden = true;
    try {
      const book = readBook(await file.arrayBuffer(), this.reading as ReadBookOptions);
      const result = await priceRows(book, this.job, {
        signal,
        onProgress: ({ fraction }) => this.say("note", `Pricing ${file.name}: ${Math.floor(100 * fraction)}%`),
      });
      if (!signal.aborted) this.show(file.name, book, result);
    } catch (error) {
      if (!signal.aborted) this.say("error", `${file.name}: ${messageOf(error)}`);
    }
  }

  private show(name: string, { rows, notices }: Book, result: BookResult): void {
    const { trades, total, paths, seed } = (this.result = result);
    const priced = trades.filter(({ error }) => !error).length;
    const cut =
      trades.length > MOST_ROWS_SHOWN
        ? [`The table shows the first ${MOST_ROWS_SHOWN}. The download has them all.`]
        : [];
    this.say(
      "note",
      `${name}: priced ${priced} of ${trades.length} trades on ${compact(paths)} paths, with seed ${seed}.`,
      ...notices,
      ...cut,
    );
    const lines = rows.map(({ line }) => line);
    this.output.replaceChildren(
      resultsTable(trades.slice(0, MOST_ROWS_SHOWN), lines, total && { id: "Total", paths, ...total }),
    );
    this.output.hidden = this.save.hidden = false;
  }
}
