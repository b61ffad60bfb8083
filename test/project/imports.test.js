import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { filesUnder } from "../../scripts/files.js";

/** The first cycle in a graph of imports, as a list of files. */
function findCycle(graph) {
  const finished = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
    if (finished.has(file)) return undefined;
    for (const next of graph.get(file) ?? []) {
      const cycle = visit(next, [...trail, file]);
      if (cycle) return cycle;
    }
    finished.add(file);
  }
  return [...graph.keys()].map((file) => visit(file, [])).find(Boolean);
}

/** Imports of types alone vanish in the build, and are left out. */
function importsOf(file) {
  const paths = [
    ...readFileSync(file, "utf8").matchAll(/^(?:import|export) (?!type )[^;]*?from "(\.[^"]*)(?<!\.json)";/gm),
  ];
  return paths.map(([, path]) => posix.join(posix.dirname(file), path.replace(/(\.js)?$/, ".ts")));
}

test("the search finds a cycle", () => {
  expect(findCycle(new Map(Object.entries({ a: ["b"], b: ["c"], c: ["b"] })))).toEqual(["b", "c", "b"]);
});

test.each(["src", "assembly"])("%s has no cycle of imports", (folder) => {
  const graph = new Map(filesUnder(folder).map((file) => [file, importsOf(file)]));
  expect([...graph.values()].flat().filter((file) => !graph.has(file))).toEqual([]);
  expect(findCycle(graph)).toBeUndefined();
});

test("every folder of src has its place in the layers", () => {
  const config = readFileSync("eslint.config.js", "utf8");
  const folders = readdirSync("src", { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => name).filter((name) => !config.includes(`"${name}"`))).toEqual([]);
});
