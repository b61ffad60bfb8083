import { type CodeOptions, describe, generateCode, type SampleOptions } from "wasmonte";
import { card, copyButton, element } from "../ui/dom.js";
import { messageOf } from "../ui/errors.js";
import { label } from "../ui/format.js";
import type { Target } from "./target.js";

/** A program that gives the page's first draws. */
function libraryCall({ sampler }: Target, { size, seed }: SampleOptions): string {
  const count = Math.min(size, 1000);
  return [
    'import { sample } from "wasmonte";',
    "",
    `const from = ${JSON.stringify(sampler, null, 2)};`,
    `const { values } = await sample({ from, size: ${count}, seed: ${JSON.stringify(seed)} });`,
    "console.log(values);",
  ].join("\n");
}

/** The sampler as source code: generated in any language for TDR, and a call of the library for the rest. */
export function codeCard(): { node: HTMLElement; show(target: Target, job: SampleOptions): void } {
  const caption = (name: string): string => label(name).replace("script", "Script");
  const options = describe().languages.map((name) => element("option", { value: name }, caption(name)));
  const language = element("select", { "aria-label": "Language", class: "export" }, ...options);
  const note = element("p", { class: "note" });
  const source = element("pre", { tabindex: "0" });
  let shown: [Target, SampleOptions];

  function show(target: Target, job: SampleOptions): void {
    const { tdr } = target;
    shown = [target, job];
    language.hidden = !tdr;
    note.textContent = tdr
      ? "One file that draws from this density exactly, needs no library, and checks itself when it is run."
      : "For a file that needs no library, in C and other languages, sample a density by rejection.";
    try {
      source.textContent = tdr
        ? generateCode(tdr, { language: language.value, main: true } as CodeOptions)
        : libraryCall(target, job);
    } catch (error) {
      source.textContent = messageOf(error);
    }
  }

  const copy = copyButton(
    "Copy",
    () => source.textContent ?? "",
    () => getSelection()?.selectAllChildren(source),
  );
  language.addEventListener("change", () => show(...shown));
  return { node: card("The sampler as code", [language, copy], note, source), show };
}
