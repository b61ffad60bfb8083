import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, posix, sep } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { brokenPromises, uncheckedPromises, withPromisesPrinted } from "../support/promises.js";

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync("docs", { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => posix.join("docs", ...name.split(sep))),
];
const read = (page) => readFileSync(page, "utf8");
const anchors = (page) =>
  [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );

describe.each(pages)("%s", (page) => {
  // A guide's blocks depend on each other, so guides.test.js runs them.
  const blocks = page.startsWith("docs/guides/") ? [] : [...read(page).matchAll(/^```js\n(.*?)^```$/gms)];
  const examples = blocks.map(([, code]) => code);

  // Each runs as a user's program would: in a process of its own, on the built package.
  test.each(examples.map((code, i) => [i + 1, code]))(
    "example %i runs, and prints what it promises",
    async (_, code) => {
      const { stdout, stderr } = await promisify(execFile)(process.execPath, [
        "--input-type=module",
        "-e",
        withPromisesPrinted(code),
      ]);
      expect(stderr).toBe("");
      expect(stdout).not.toMatch(/\bNaN\b/);
      expect([...brokenPromises(stdout), ...uncheckedPromises(code)]).toEqual([]);
    },
  );

  test("its links lead somewhere", () => {
    const prose = read(page)
      .replace(/^```.*?^```$/gms, "")
      .replace(/`[^`\n]*`/g, "code");
    const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(target) || (anchor !== undefined && !anchors(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test.each([
  ["0.316, true", []],
  ["about 0.32, …", []],
  ["0.317", ["0.317, but got 0.3162, true"]],
  ["about 0.33", ["about 0.33, but got 0.3162, true"]],
  ["0.3, false", ["0.3, false, but got 0.3162, true"]],
])("the promise %s is checked", async (promise, broken) => {
  const code = withPromisesPrinted(`console.log([0.3162], true); // → ${promise}: and words`);
  expect(brokenPromises((await promisify(execFile)(process.execPath, ["-e", code])).stdout)).toEqual(broken);
});

test("the manual's front page links to every page", () => {
  const others = pages.filter((page) => !page.endsWith("README.md"));
  expect(others.filter((page) => !read("docs/README.md").includes(`(${posix.relative("docs", page)})`))).toEqual([]);
});

test.each(["variance reduction", "confidence interval", "reproducible", "VaR", "inverse CDF", "Cholesky", "Dupire"])(
  "a search for %s finds the front page and a reference page",
  (words) => {
    const found = pages.filter((page) => new RegExp(`\\b${words}`, words === "VaR" ? "" : "i").test(read(page)));
    expect(found).toContain("docs/README.md");
    expect(found.filter((page) => /^docs\/[a-z-]+\.md$/.test(page))).not.toEqual([]);
  },
);

test.each([
  ["src/errors.ts", "ErrorCode"],
  ["src/statistics/estimate.ts", "WarningCode"],
])("every code of %s is documented", (file, type) => {
  const codes = read(file)
    .match(new RegExp(`type ${type} =([^;]*);`))[1]
    .match(/[a-z][a-z-]+/g);
  expect(codes.filter((code) => !read("docs/errors.md").includes(`| \`${code}\``))).toEqual([]);
});
