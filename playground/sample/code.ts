import { type CodeOptions, describe, generateCode } from "wasmonte";
import { button, card, element, messageOf } from "../ui/dom.js";
import { label } from "../ui/format.js";
import type { Target } from "./target.js";

const COPIED_MILLISECONDS = 1500;

function libraryCall({ sampler }: Target): string {
  return [
    'import { createRng, distribution } from "wasmonte";',
    "",
    `const sampler = distribution(${JSON.stringify(sampler, null, 2)});`,
    "const draws = sampler.sample(createRng({ seed: 1 }), 1000);",
  ].join("\n");
}

/** The sampler as source code: generated in any language for TDR, and a call of the library for the rest. */
export function codeCard(): { node: HTMLElement; show(target: Target): void } {
  const caption = (name: string): string => label(name).replace("script", "Script");
  const options = describe().languages.map((name) => element("option", { value: name }, caption(name)));
  const language = element("select", { "aria-label": "Language" }, ...options);
  const note = element("p", { class: "note" });
  const source = element("pre", { class: "output", tabindex: "0" });
  let shown: Target;

  function show(target = shown): void {
    const { tdr } = (shown = target);
    language.hidden = !tdr;
    note.textContent = tdr
      ? "One file that draws from this density exactly, needs no library and can check itself."
      : "For a file that needs no library, in C and other languages, sample a density by rejection.";
    try {
      source.textContent = tdr ? generateCode(tdr, { language: language.value } as CodeOptions) : libraryCall(target);
    } catch (error) {
      source.textContent = messageOf(error);
    }
  }

  const copy = button("Copy", async () => {
    try {
      await navigator.clipboard.writeText(source.textContent ?? "");
      copy.textContent = "Copied";
      setTimeout(() => (copy.textContent = "Copy"), COPIED_MILLISECONDS);
    } catch {
      // A page served without TLS has no clipboard, so the text is left ready for the user's own keys.
      getSelection()?.selectAllChildren(source);
    }
  });
  language.addEventListener("change", () => show());
  return { node: card("The sampler as code", [language, copy], note, source), show };
}
