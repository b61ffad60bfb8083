import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { Parser } from "htmlparser2";
import { filesUnder } from "../files.js";

// An address that climbs above this path, or starts from the root, would break when the site is moved.
const BASE = "https://site.invalid/any/path/";

function readPage(file) {
  const page = { ids: new Set(), links: [] };
  const onopentag = (tag, { id, href, src }) => {
    if (id) page.ids.add(id);
    // An icon's <use> names a symbol that a script adds.
    if (tag !== "use" && (href ?? src) !== undefined) page.links.push({ address: href ?? src, isLoaded: tag !== "a" });
  };
  new Parser({ onopentag }).end(readFileSync(file, "utf8"));
  return page;
}

/** What is wrong with a link on the page `from`, if anything. Other hosts are never asked. */
function faultOf(files, from, { address, isLoaded }) {
  const url = new URL(address, BASE + from);
  if (url.protocol === "data:") return undefined;
  if (url.origin !== new URL(BASE).origin) return isLoaded ? "is loaded from another host" : undefined;
  if (!url.href.startsWith(BASE)) return "leaves the site's folder";
  const path = decodeURIComponent(url.pathname.replace(/\/$/, "/index.html").slice(new URL(BASE).pathname.length));
  if (!files.has(path)) return "is no file";
  const anchor = decodeURIComponent(url.hash.slice(1));
  return anchor && !files.get(path)?.ids.has(anchor) ? "has no such anchor" : undefined;
}

/** A line for each link in the HTML under `folder` that is broken, depends on the site's base path, or loads from another host. */
export function brokenLinks(folder) {
  const files = new Map(
    filesUnder(folder).map((file) => [
      relative(folder, file).replaceAll("\\", "/"),
      file.endsWith(".html") ? readPage(file) : undefined,
    ]),
  );
  return [...files].flatMap(([from, page]) =>
    (page?.links ?? []).flatMap((link) => {
      const fault = faultOf(files, from, link);
      return fault ? `${from}: ${link.address} ${fault}` : [];
    }),
  );
}
