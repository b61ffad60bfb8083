import { element } from "../ui/dom.js";

const STATEMENTS = {
  "x = 2 * y": "Sets a variable.",
  "x ~ normal(0, 1)": "A fresh draw. Type ~ and a letter for the distributions.",
  "if c { } else { }": "A branch.",
  "for i in 1..n { }": "A loop, with both ends included. Also while c { }, and break.",
  "output name = x": "A result, with its histogram and tornado chart.",
  "output name = x if c": "A result among the samples in which c holds.",
  "record name = x": "The next entry of a series, for the fan chart.",
};

export function syntaxSummary(): HTMLElement {
  const entries = Object.entries(STATEMENTS).flatMap(([code, meaning]) => [
    element("dt", {}, code),
    element("dd", {}, meaning),
  ]);
  return element("dl", { class: "syntax wide" }, ...entries);
}
