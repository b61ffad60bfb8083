import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filesUnder } from "../../scripts/files.js";

const DECLARATION = /^export (?:abstract |const )?(?:interface|type|class|enum) (\w+)/gm;

/** The exported type names that several of `sources` declare, each with its files. */
function ambiguousNames(sources) {
  const files = new Map();
  for (const [file, text] of sources) {
    for (const [, name] of text.matchAll(DECLARATION)) files.set(name, [...(files.get(name) ?? []), file]);
  }
  return Object.fromEntries([...files].filter(([, { length }]) => length > 1));
}

test("a name that two files declare is caught, and one that a file only passes on is not", () => {
  const sources = {
    a: "export interface Piece {}\nexport type Hat = number;",
    b: 'export abstract class Piece {}\nexport type { Hat } from "./a.js";',
  };
  expect(ambiguousNames(Object.entries(sources))).toEqual({ Piece: ["a", "b"] });
});

test("each exported type name has one meaning in src", () => {
  const files = filesUnder("src").filter((file) => !file.startsWith("src/generated/"));
  expect(ambiguousNames(files.map((file) => [file, readFileSync(file, "utf8")]))).toEqual({});
});
