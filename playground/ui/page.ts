import { element } from "./dom.js";
import { Form, type Values } from "./form.js";

export interface Page {
  /** Adds the form's fields. */
  build(form: Form): void;
  results: HTMLElement[];
  /** Runs the inputs. `signal` ends the run when they change. */
  run(values: Values, signal: AbortSignal): Promise<void>;
}

/** Long enough for the next key of a word to come first. */
const TYPING_PAUSE = 200;

/** Shows a page and runs it, at once and after every edit, until `leaving` fires. */
export function mount(main: HTMLElement, name: string, page: Page, leaving: AbortSignal): void {
  const results = element("div", { class: "results" }, ...page.results);
  let running = new AbortController();
  let timer: ReturnType<typeof setTimeout>;

  function stop(): void {
    running.abort();
    clearTimeout(timer);
    main.setAttribute("aria-busy", "true");
  }

  async function run(): Promise<void> {
    const { signal } = (running = new AbortController());
    form.clearError();
    results.classList.remove("stale");
    try {
      await page.run(form.values(), signal);
    } catch (error) {
      if (signal.aborted) return;
      // What else the run started is of no use now.
      running.abort();
      main.setAttribute("aria-busy", "false");
      form.showError(error);
      results.classList.add("stale");
    }
    if (!signal.aborted) main.setAttribute("aria-busy", "false");
  }

  function runAfter(milliseconds: number): void {
    stop();
    timer = setTimeout(run, milliseconds);
  }

  const form = new Form(name, page.build, () => runAfter(TYPING_PAUSE));
  main.replaceChildren(form.node, results);
  leaving.addEventListener("abort", stop);
  runAfter(0);
}
