import type { InputRank } from "wasmonte";
import { card, element, note } from "../ui/dom.js";
import { estimateCell } from "../ui/table.js";

const MOST_BARS = 12;

const MEANINGS = {
  sobol: "The share of the variance that each draw causes, alone or with others (total Sobol' index).",
  spearman: "The rank correlation of each draw with the output (Spearman). A bar to the left lowers it.",
};

export type RankingMethod = keyof typeof MEANINGS;

/** The draws that matter most to an output, as bars. */
export class TornadoCard {
  private readonly content = element("div", { class: "notes" });
  readonly node = card("Tornado chart", [], this.content);

  show(output: string, ranking: readonly InputRank[], method: RankingMethod): void {
    const shown = ranking.slice(0, MOST_BARS);
    const sizes = shown.map(({ value }) => (Number.isFinite(value) ? value : 0));
    const [least, most] = [Math.min(0, ...sizes), Math.max(0, ...sizes)];
    const share = (x: number): string => `${(100 * x) / (most - least || 1)}%`;
    const rows = shown.flatMap((rank, i) => {
      const bar = element("i", { class: sizes[i] < 0 ? "negative" : "" });
      Object.assign(bar.style, { marginLeft: share(Math.min(sizes[i], 0) - least), width: share(Math.abs(sizes[i])) });
      return [element("dt", {}, rank.input), element("dd", {}, bar), element("dd", {}, estimateCell(rank))];
    });
    const rest = ranking.length > MOST_BARS ? ` These are the first ${MOST_BARS} of ${ranking.length}.` : "";
    this.fill(`What drives ${output}`, element("dl", { class: "tornado" }, ...rows), note(MEANINGS[method] + rest));
  }

  /** In place of the bars. */
  say(text: string): void {
    this.fill("Tornado chart", note(text));
  }

  private fill(title: string, ...nodes: HTMLElement[]): void {
    this.node.querySelector("h2")!.textContent = title;
    this.content.replaceChildren(...nodes);
  }
}
