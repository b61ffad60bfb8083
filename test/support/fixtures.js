import { readFileSync } from "node:fs";

/** A JSON file of `test/fixtures/`. Its rows name their sources. */
export function fixture(name) {
  return JSON.parse(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), "utf8"));
}
