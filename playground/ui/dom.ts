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

export function card(title: string, tools: Child[], ...content: Child[]): HTMLElement {
  const heading = element("div", { class: "heading" }, element("h2", {}, title), ...tools);
  return element("section", { class: "card" }, heading, ...content);
}

/** A row of headline numbers. `names` hold their places until there are values. */
export function figures(...names: string[]): { node: HTMLElement; show(values: Record<string, string>): void } {
  const figure = ([name, value]: string[]): HTMLElement =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value));
  const node = element("dl", { class: "figures output" }, ...names.map((name) => figure([name, "…"])));
  return { node, show: (values) => node.replaceChildren(...Object.entries(values).map(figure)) };
}

export function download(name: string, parts: BlobPart[], type: string): void {
  const url = URL.createObjectURL(new Blob(parts, { type }));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
