// `npm run docs` runs this check on the whole site. Here it is shown each kind of fault.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { brokenLinks } from "../../scripts/site/links.js";
import { scratchFolder } from "../support/cli.js";

test.each([
  ['<a href="pages/a%20b.html#here"></a><a href="./"></a><a href="https://example.com/"></a>', undefined],
  ['<a href="pages/c.html"></a>', "pages/c.html is no file"],
  ['<img src="c.png">', "c.png is no file"],
  ['<a href="pages/a%20b.html#there"></a>', "pages/a%20b.html#there has no such anchor"],
  ['<a href="#here"></a>', "#here has no such anchor"],
  ['<a href="/index.html"></a>', "/index.html leaves the site's folder"],
  ['<a href="../index.html"></a>', "../index.html leaves the site's folder"],
  ['<script src="//example.com/a.js"></script>', "//example.com/a.js is loaded from another host"],
])("%s", (html, fault) => {
  const site = scratchFolder();
  mkdirSync(join(site, "pages"));
  writeFileSync(join(site, "pages/a b.html"), '<h1 id="here"><a href="../index.html"></a></h1>');
  writeFileSync(join(site, "index.html"), html);
  expect(brokenLinks(site)).toEqual(fault ? [`index.html: ${fault}`] : []);
});
