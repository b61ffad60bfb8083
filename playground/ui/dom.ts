type Child = Node | string | false | undefined;

/** An element. Strings become text nodes, so a user's text is never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const node = element("button", { type: "button" }, label);
  node.addEventListener("click", onClick);
  return node;
}

/** A button that hands out a result. It works only while its card belongs to the inputs on screen. */
export function exportButton(label: string, onClick: () => void): HTMLButtonElement {
  return Object.assign(button(label, onClick), { className: "export" });
}

const COPIED_MILLISECONDS = 1500;

/** A page served without TLS has no clipboard. `fallback` then leaves the text ready for the user's own keys. */
export function copyButton(label: string, text: () => string, fallback: () => void): HTMLButtonElement {
  const node = exportButton(label, async () => {
    try {
      await navigator.clipboard.writeText(text());
      node.textContent = "Copied";
      setTimeout(() => (node.textContent = label), COPIED_MILLISECONDS);
    } catch {
      fallback();
    }
  });
  return node;
}

export function note(text: string, kind = ""): HTMLElement {
  return element("p", { class: `note ${kind}` }, text);
}

/** One note for each distinct message. `reword` puts it in the words of the form. */
export function warningNotes(
  warnings: readonly { message: string }[],
  reword: (message: string) => string,
): HTMLElement[] {
  return [...new Set(warnings.map(({ message }) => message))].map((message) => note(reword(message), "warning"));
}

/** Gives `root` the content of the tree that holds `twin`, with `kept` in its place. `kept` never leaves the document. */
export function replaceAround(kept: Element, twin: Element, root: Element): void {
  for (; kept !== root; [kept, twin] = [kept.parentElement!, twin.parentElement!]) {
    const siblings = [...twin.parentElement!.children];
    for (const old of [...kept.parentElement!.children]) if (old !== kept) old.remove();
    kept.before(...siblings.slice(0, siblings.indexOf(twin)));
    kept.after(...siblings.slice(siblings.indexOf(twin) + 1));
  }
}

export function card(title: string, tools: Child[], ...content: Child[]): HTMLElement {
  const heading = element("div", { class: "heading" }, element("h2", {}, title), ...tools);
  return element("section", { class: "card" }, heading, ...content);
}

/** A row of headline numbers. `names` hold their places until there are values. */
export function figures(...names: string[]): { node: HTMLElement; show(values: Record<string, string>): void } {
  const figure = ([name, value]: string[]): HTMLElement =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value));
  const node = element("dl", { class: "figures" }, ...names.map((name) => figure([name, "…"])));
  return { node, show: (values) => node.replaceChildren(...Object.entries(values).map(figure)) };
}

export function download(name: string, parts: BlobPart[], type: string): void {
  const url = URL.createObjectURL(new Blob(parts, { type }));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
