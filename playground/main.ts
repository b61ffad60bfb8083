import { estimatePage } from "./estimate/page.js";
import { pricePage } from "./price/page.js";
import { samplePage } from "./sample/page.js";
import { streamsPage } from "./streams/page.js";
import { element } from "./ui/dom.js";
import { label } from "./ui/format.js";
import { mount, type Page } from "./ui/page.js";

const PAGES: Record<string, (leaving: AbortSignal) => Page> = {
  sample: samplePage,
  estimate: estimatePage,
  price: pricePage,
  streams: streamsPage,
};

const links = new Map(Object.keys(PAGES).map((name) => [name, element("a", { href: `#${name}` }, label(name))]));
let visit = new AbortController();

function show(): void {
  const asked = location.hash.slice(1).split("?")[0];
  const name = links.has(asked) ? asked : "sample";
  for (const [each, link] of links) link.ariaCurrent = each === name ? "page" : null;
  visit.abort();
  visit = new AbortController();
  mount(document.querySelector("main")!, name, PAGES[name](visit.signal), visit.signal);
}

// A page's link remembers its inputs, for when the user comes back to it.
addEventListener("hashchange", ({ oldURL }) => {
  const { hash } = new URL(oldURL);
  links.get(hash.slice(1).split("?")[0])?.setAttribute("href", hash);
  show();
});
document.querySelector("nav")!.append(...links.values());
show();
