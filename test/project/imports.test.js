import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { filesUnder } from "../../scripts/files.js";

/** The folders of `src/` and `assembly/`, from the top. A folder imports only from later rows. */
const LAYERS = [
  ["cli"],
  ["finance/book"],
  ["finance/calibration"],
  ["finance/pricing"],
  ["finance/risk"],
  ["finance/exercise"],
  ["finance/products"],
  ["finance/models"],
  ["finance/market"],
  ["simulation/estimate", "simulation/replicate", "simulation/sample", "simulation/resampling", "mcmc"],
  ["engine"],
  ["script", "executors"],
  ["samplers"],
  ["samplers/processes", "samplers/multivariate-density", "samplers/gars", "samplers/codegen"],
  ["samplers/multivariate"],
  ["samplers/distributions"],
  ["samplers/density"],
  ["samplers/core"],
  ["sequences"],
  ["random"],
  ["expression", "statistics"],
  ["numerics"],
  ["kernel", "validation"],
  ["generated", "errors.ts"],
];

/** A file's folder and its row. The entry points, which stand at the top of `src/`, are above every row. */
function placeOf(file) {
  const [first, second] = file.split("/").slice(1);
  const folder = [`${first}/${second}`, first].find((name) => LAYERS.flat().includes(name));
  if (folder === undefined && second !== undefined) throw new Error(`${file} has no place in the layers.`);
  return { folder, row: LAYERS.findIndex((row) => row.includes(folder)) };
}

function goesDown(file, imported) {
  const [from, to] = [file, imported].map(placeOf);
  return from.folder === to.folder || from.row < to.row;
}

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

/** Imports of types count too: a loop of them ties files together as much as any other. */
function importsOf(file) {
  const paths = [...readFileSync(file, "utf8").matchAll(/^(?:import|export) [^;]*?from "(\.[^"]*)(?<!\.json)";/gm)];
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

test("an import up or across the layers is caught", () => {
  expect(goesDown("src/engine/estimation.ts", "src/kernel/rows.ts")).toBe(true);
  expect(goesDown("src/kernel/rows.ts", "src/engine/estimation.ts")).toBe(false);
  expect(goesDown("src/script/run.ts", "src/executors/job.ts")).toBe(false);
  expect(goesDown("src/kernel/rows.ts", "src/index.ts")).toBe(false);
});

test.each(["src", "assembly"])("imports in %s go down the layers", (folder) => {
  const imports = filesUnder(folder).flatMap((file) => importsOf(file).map((imported) => [file, imported]));
  expect(imports.filter(([file, imported]) => !goesDown(file, imported))).toEqual([]);
});
