// Runs a page. Whatever is shown, downloaded or copied belongs to the inputs on screen, or else is marked as stale.
import type { Progress } from "wasmonte";
import { Address, type Texts } from "./address.js";
import { button, element } from "./dom.js";
import { messageOf, pathOf, reworded } from "./errors.js";
import type { Field } from "./field.js";
import { Form } from "./form.js";
import { brief } from "./format.js";
import type { Values } from "./input.js";
import { type RunState, Status } from "./status.js";

/** One run of a page's inputs. */
export interface Run {
  /** Fires when the inputs change. */
  signal: AbortSignal;
  /** The seed to use: the one given, or else one that is drawn and kept in the address. */
  seed(given: unknown): number | string;
  /** Says that these cards now show this run. The end of the run says so of all. */
  reveal(...cards: HTMLElement[]): void;
  progress(progress: Pick<Progress, "fraction">): void;
  /** Shows an error at its field, and lets the run go on. */
  flag(error: unknown): void;
  /** A message of the library's, in the words of the form. */
  reword(message: string): string;
}

/** A page's own account of an error. */
export interface Explanation {
  /** The field to show it at, in place of the one that it names. */
  path?: string;
  message?: string;
  /** A button that mends it by changing some inputs. */
  remedy?: { label: string; texts: Texts };
}

export interface Page {
  /** Adds the form's fields. */
  build(form: Form): void;
  /** By title, the inputs of each example. */
  presets: Record<string, Texts>;
  onPreset?(): void;
  /** The cards. */
  results: HTMLElement[];
  /** What holds the cards, if they do not stand by themselves. */
  layout?: HTMLElement[];
  run(values: Values, run: Run): Promise<void>;
  explain?(message: string, path: string | undefined): Explanation | undefined;
}

/** Long enough for the next key of a word to come first. */
const TYPING_PAUSE = 250;
/** The key in the address of the seed that was drawn for a blank field. */
const DRAWN_SEED = "drawn";

function markStale(card: HTMLElement, isStale: boolean): void {
  card.classList.toggle("stale", isStale);
  for (const tool of card.querySelectorAll<HTMLButtonElement>(".export")) tool.disabled = isStale;
}

class Runner {
  readonly form: Form;
  readonly status = new Status();
  private running = new AbortController();
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly main: HTMLElement,
    name: string,
    private readonly page: Page,
    private readonly address: Address,
  ) {
    this.form = new Form(name, address, page.build, (path) => {
      if (path?.endsWith("seed")) address.set(DRAWN_SEED, undefined);
      this.runAfter(path ? TYPING_PAUSE : 0);
    });
  }

  private show(state: RunState, text: string, actions?: Record<string, () => void>): void {
    this.main.dataset.state = state;
    this.main.setAttribute("aria-busy", String(state === "stale" || state === "running"));
    this.status.show(state, text, actions);
  }

  stop(): void {
    this.running.abort();
    clearTimeout(this.timer);
  }

  runAfter(milliseconds: number): void {
    this.stop();
    for (const card of this.page.results) markStale(card, true);
    this.show("stale", "The inputs have changed.");
    this.timer = setTimeout(() => void this.run(), milliseconds);
  }

  private drawnSeed(): number {
    const kept = this.address.get(DRAWN_SEED) ?? "";
    const seed = /^\d{1,15}$/.test(kept) ? Number(kept) : crypto.getRandomValues(new Uint32Array(1))[0];
    this.address.set(DRAWN_SEED, String(seed));
    this.address.write();
    return seed;
  }

  private reword(message: string): string {
    return reworded(message, (path) => {
      const field = this.form.find(path);
      // A field that only stands in for the path would give the message a wrong subject.
      return field && path.split(".").at(-1) === field.input.name ? field.title.replace(/ \(.*|,.*/, "") : undefined;
    });
  }

  /** Shows an error at its field, if it has one. */
  private place(error: unknown): { field?: Field; message: string } {
    const [original, named] = [messageOf(error), pathOf(error)];
    const { path = named, message: text = original, remedy } = this.page.explain?.(original, named) ?? {};
    const [field, message] = [path ? this.form.find(path) : undefined, this.reword(text)];
    const mend = remedy ? [button(remedy.label, () => this.form.change(remedy.texts))] : [];
    field?.showError([element("p", {}, message), ...mend], original);
    return { field, message };
  }

  private fail(error: unknown): void {
    // What else the run started is of no use now.
    this.stop();
    for (const card of this.page.results) markStale(card, true);
    const [{ field, message }] = (error instanceof AggregateError ? error.errors : [error]).map((each) =>
      this.place(each),
    );
    this.show("failed", message, field && { "Go to the field": () => field.focus() });
  }

  private async run(): Promise<void> {
    const { signal } = (this.running = new AbortController());
    const start = performance.now();
    let seed: { value: number | string; isDrawn: boolean } | undefined;
    const run: Run = {
      signal,
      seed: (given) => {
        signal.throwIfAborted();
        seed = { value: (given as number | string | undefined) ?? this.drawnSeed(), isDrawn: given === undefined };
        return seed.value;
      },
      reveal: (...cards) => signal.aborted || cards.forEach((card) => markStale(card, false)),
      progress: ({ fraction }) => signal.aborted || this.status.progress(fraction),
      flag: (error) => this.place(error),
      reword: (message) => this.reword(message),
    };
    const halt = (): void => {
      this.stop();
      this.show("stopped", "Stopped. The figures are not final.", { "Run again": () => this.runAfter(0) });
    };
    const redraw = (): void => this.form.change({ [DRAWN_SEED]: undefined });

    this.address.write();
    this.form.clearErrors();
    this.show("running", "Running…", { Stop: halt });
    try {
      await this.page.run(this.form.values(), run);
    } catch (error) {
      if (!signal.aborted) this.fail(error);
    }
    if (signal.aborted) return;
    run.reveal(...this.page.results);
    const seconds = brief(Math.max(performance.now() - start, 1) / 1000, 2);
    const text = `Finished in ${seconds} s${seed ? `, with seed ${seed.value}` : ""}.`;
    this.show("finished", text, seed?.isDrawn ? { "New seed": redraw } : {});
  }
}

/** Shows a page and runs it, at once and after every edit, until `leaving` fires. */
export function mount(
  main: HTMLElement,
  name: string,
  page: Page,
  leaving: AbortSignal,
  onAddress: (hash: string) => void,
): void {
  const runner = new Runner(main, name, page, new Address(name, onAddress));
  const presets = Object.entries(page.presets).map(([title, texts]) =>
    button(title, () => {
      page.onPreset?.();
      runner.form.load(texts);
    }),
  );
  main.dataset.page = name;
  main.replaceChildren(
    element(
      "div",
      { class: "presets", role: "group", "aria-label": "Examples" },
      element("span", {}, "Try"),
      ...presets,
    ),
    runner.form.node,
    element("div", { class: "results" }, runner.status.node, ...(page.layout ?? page.results)),
  );
  leaving.addEventListener("abort", () => runner.stop());
  runner.runAfter(0);
}
