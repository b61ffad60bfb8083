import { pageInAddress } from "./ui/address.js";
import { element } from "./ui/dom.js";
import { label } from "./ui/format.js";
import { mount, type Page } from "./ui/page.js";

/** Each page is loaded when it is first opened, so that only Simulate pays for its editor. */
const PAGES: Record<string, () => Promise<(leaving: AbortSignal) => Page>> = {
  sample: async () => (await import("./sample/page.js")).samplePage,
  estimate: async () => (await import("./estimate/page.js")).estimatePage,
  simulate: async () => (await import("./simulate/page.js")).simulatePage,
  price: async () => (await import("./price/page.js")).pricePage,
  streams: async () => (await import("./streams/page.js")).streamsPage,
};

const main = document.querySelector("main")!;
const links = new Map(Object.keys(PAGES).map((name) => [name, element("a", { href: `#${name}` }, label(name))]));
let visit = new AbortController();

async function show(): Promise<void> {
  const name = links.has(pageInAddress()) ? pageInAddress() : "sample";
  for (const [each, link] of links) link.setAttribute("aria-current", each === name ? "page" : "false");
  document.title = `${label(name)} · wasmonte playground`;
  visit.abort();
  const { signal } = (visit = new AbortController());
  main.setAttribute("aria-busy", "true");
  main.replaceChildren();
  const create = await PAGES[name]().catch(() => undefined);
  if (signal.aborted) return;
  // A page's tab follows its inputs, so that a click on it loses nothing.
  if (create) mount(main, name, create(signal), signal, (hash) => links.get(name)!.setAttribute("href", hash));
  else main.append(element("p", { class: "error" }, "This page could not be loaded. Reload to try again."));
}

addEventListener("hashchange", show);
document.querySelector("nav")!.append(...links.values());
void show();
