// A user's project, outside the checkout, with the packed package in it.
import { execFile } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program, and resolves to its standard output. It rejects, with all that was printed, if the program fails. */
export async function run(cwd, program, ...args) {
  const shell = process.platform === "win32" && /^np[mx]$/.test(program);
  try {
    return (await promisify(execFile)(program, args, { cwd, shell })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** A large enough job to reach the workers. */
export const JOB = {
  model: { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 },
  product: { type: "asian", right: "call", strike: 100, maturity: 1, fixings: 12 },
  paths: 100_000,
  seed: 1,
};

/** Prices `JOB` on workers, once directly and once from a book, and gives `report` the two values as JSON. */
const program = (report) => `
import { price } from "wasmonte";
import { priceRows, readBook } from "wasmonte/book";

const job = ${JSON.stringify(JOB)};
const book = readBook("product,right,spot,strike,maturity,rate,volatility,fixings\\nasian,call,100,100,1,5%,20%,12");
Promise.all([price(job, { workers: 2 }), priceRows(book, { paths: job.paths, seed: job.seed }, { workers: 2 })])
  .then(([alone, { trades }]) => JSON.stringify([alone.value, trades[0].value]), String)
  .then(${report});
`;

const TYPED = `
import { createRng, distribution, normal, price, sphere, type Copula, type Estimate } from "wasmonte";
import { readBook, type Book } from "wasmonte/book";

const job = ${JSON.stringify(JOB)} as const;
export const draws: Float64Array = normal({ sd: 2 }).sample(createRng({ seed: 1 }), 10);
export const estimate: Promise<Estimate> = price(job, { workers: 2 });
export const book: Book = readBook("", { dateOrder: "day-first" });
export const copula: Copula = distribution({ type: "claytonCopula", tau: 0.5 });
export const point: Float64Array = distribution(sphere({ dimension: 3 }).toJSON()).sample(createRng());
export const draw: number = distribution(normal().toJSON()).sample(createRng());
distribution({ type: "gamma", shape: [1, 2] });
distribution({ type: "pinv", pdf: "exp(-x^4)" });
// @ts-expect-error A misspelt field of a named law.
distribution({ type: "gamma", shape: 1, rate: 1 });
// @ts-expect-error A misspelt field.
normal({ stdev: 2 });
// @ts-expect-error A field of another product.
price({ ...job, product: { type: "european", right: "call", strike: 100, maturity: 1, fixings: 12 } });
`;

/** A folder with a small program for Node, one for a page, one in TypeScript and a book, and nothing installed. */
export function emptyProject() {
  const project = mkdtempSync(join(tmpdir(), "wasmonte-project-"));
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    noEmit: true,
    types: [],
    skipDefaultLibCheck: true,
  };
  const files = {
    "package.json": JSON.stringify({ name: "project", private: true, type: "module" }),
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["typed.ts"] }),
    "index.html": '<!doctype html><script type="module" src="./page.js"></script>',
    "page.js": program(
      "(text) => document.body.append(Object.assign(document.createElement('output'), { value: text }))",
    ),
    "program.js": program("console.log"),
    "typed.ts": TYPED,
  };
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(project, name), contents);
  cpSync(join(ROOT, "test/package/project"), project, { recursive: true });
  copyFileSync(join(ROOT, "test/fixtures/books/clean.csv"), join(project, "book.csv"));
  return project;
}

/** Packs the package into `folder`, and resolves to the tarball's path. */
export async function pack(folder) {
  const printed = await run(ROOT, "npm", "pack", "--silent", "--ignore-scripts", "--pack-destination", folder);
  return join(folder, printed.trim().split("\n").at(-1));
}

/** Installs the tarball with no network: the dependencies that it declares, and no others, are linked from the checkout. */
export async function unpack(tarball, project) {
  const home = join(project, "node_modules/wasmonte");
  mkdirSync(home, { recursive: true });
  await run(home, "tar", "-xzf", tarball, "--strip-components=1");
  const { dependencies } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(project, "node_modules", name), "junction");
  }
}

export function typeCheck(project, ...options) {
  return run(project, process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"), ...options);
}
