import { button, copyButton, element } from "./dom.js";

/** `stale` is between an edit and its run. */
export type RunState = "stale" | "running" | "finished" | "stopped" | "failed";

/** The line above the results that says what they are: out of date, on their way, or final. */
export class Status {
  readonly node: HTMLElement;
  private readonly text = element("p", { role: "status" });
  private readonly tools = element("div", { class: "tools" });
  private readonly bar = element("progress", { "aria-label": "Progress", max: "1" });
  private readonly link = copyButton(
    "Copy link",
    () => location.href,
    () => prompt("Copy this link", location.href),
  );

  constructor() {
    this.node = element("div", { class: "status" }, this.text, this.tools, this.bar);
  }

  /** `actions` are buttons, by their labels. */
  show(state: RunState, text: string, actions: Record<string, () => void> = {}): void {
    this.node.dataset.state = state;
    this.text.textContent = text;
    this.tools.replaceChildren(...Object.entries(actions).map(([label, act]) => button(label, act)));
    if (state === "finished") this.tools.append(this.link);
    this.bar.hidden = state !== "running";
    this.bar.value = 0;
  }

  progress(fraction: number): void {
    this.bar.value = fraction;
  }
}
