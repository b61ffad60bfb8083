import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createRng, generateCode, normal, tdr } from "../../../src/index.js";
import { scratchFolder } from "../../support/cli.js";
import { requireProgram } from "../../support/programs.js";
import { refusal } from "../../support/refusal.js";

/** Every operation that can be translated, in a term that is zero in the engine but for rounding. */
const IDENTITIES = [
  "sin(asin(y)) - cos(acos(y))",
  "tan(atan(y)) - y",
  "atan2(y, 2) - atan(y/2)",
  "sinh(asinh(y)) - tanh(atanh(y))",
  "cosh(acosh(2 + y)) - 2 - y",
  "expm1(log1p(y/2)) - y/2",
  "expm1(y) - exp(y) + 1",
  "2^log2(2 + y) - 10^log10(2 + y)",
  "floor(3*y) + ceil(-3*y)",
  "sign(y)*abs(y) - y",
  "min(y, 0.1) + max(y, 0.1) - y - 0.1",
  "erf(4*y) + erfc(4*y) - 1",
  "normalCdf(9*y) + normalCdf(-9*y) - 1",
  "logGamma(y + 3) - logGamma(y + 2) - log(y + 2)",
  "gamma(y/4 + 0.5)/gamma(y/4 - 0.5) - y/4 + 0.5",
  "logAddExp(y, 1) - log(exp(y) + e)",
  "logNormalCdf(y - 30) - log(normalCdf(y - 30))",
  "erfc(3*y) - 2*exp(logNormalCdf(-3*y*sqrt(2)))",
  "(y < 0 or y != y) + (y >= 0 and not y == 2) - 1",
  "(y > 0 ? sqrt(y)^2 + 0*log(y) : y) - y",
].map((term) => `(${term.replace(/\by\b/g, "(x/(2 + abs(x)))")})`);

const SAMPLERS = {
  hyperbolic: tdr({ pdf: "exp(-2*sqrt(3+x^2)+x)" }),
  planck: tdr({ pdf: "x^a/(exp(x) - 1)", parameters: { a: 2.5 }, domain: [0, null], c: 0, rho: 1.5 }),
  bounded: tdr({ pdf: "max(0, 1 - abs(x - 1000))", rho: 1.2 }),
  flat: tdr({ pdf: "1", domain: [-1, 2] }),
  functions: tdr({ logPdf: `${IDENTITIES.join(" + ")} - x^2/2`, domain: [-9, 9], rho: 2 }),
  longest: tdr({ pdf: "1/(1 + x^2)", points: 500 }),
};
const NAMES = Object.keys(SAMPLERS);
const DRAWS = 1000;
const UNIFORMS = createRng({ seed: 1 }).fill(new Float64Array(4 * DRAWS * NAMES.length));
const capital = (name) => name[0].toUpperCase() + name.slice(1);
const each = (line) => NAMES.map(line).join("\n");

// A driver prints, for each sampler, 1 for a self-check that passes and then draws from the uniforms on its input.
const LANGUAGES = {
  c: {
    needs: ["cc", "gcc"],
    extension: "c",
    commands: (files) => [
      ["cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", files.at(-1), "-lm"],
      ["./a.out"],
    ],
    driver: `#include <stdio.h>
${each((name) => `#include "${name}.c"`)}
static double next(void *input) { double u; return fscanf(input, "%lf", &u) == 1 ? u : 0; }
int main(void) {
${each((name) => `printf("%d\\n", ${name}_self_check());\nfor (int i = 0; i < ${DRAWS}; i++) printf("%.17g\\n", ${name}_sample(next, stdin));`)}
}
`,
  },
  java: {
    needs: ["javac", "default-jdk-headless"],
    extension: "java",
    commands: (files) => [
      ["javac", "-J-XX:TieredStopAtLevel=1", ...files],
      ["java", "-XX:TieredStopAtLevel=1", "TdrSampler"],
    ],
    driver: `class TdrSampler { public static void main(String[] arguments) {
java.util.Scanner input = new java.util.Scanner(System.in);
${each((name) => `System.out.println(${capital(name)}Sampler.selfCheck() ? 1 : 0);\nfor (int i = 0; i < ${DRAWS}; i++) System.out.println(${capital(name)}Sampler.sample(() -> Double.parseDouble(input.nextLine())));`)}
} }`,
  },
  fortran: {
    needs: ["gfortran", "gfortran"],
    extension: "f90",
    commands: (files) => [["gfortran", "-std=f2008", "-fcheck=all", "-Werror", ...files], ["./a.out"]],
    driver: `double precision function next()
read *, next
end function
program driver
${each((name) => `use ${name}_sampler`)}
double precision, external :: next
double precision :: x
${each((name) => `print *, merge(1, 0, ${name}_self_check())\ndo i = 1, ${DRAWS}\nx = ${name}_sample(next)\nprint *, x\nend do`)}
end program
`,
  },
  python: {
    needs: ["python3", "python3"],
    extension: "py",
    commands: (files) => [["python3", "-B", files.at(-1)]],
    driver: each(
      (name) =>
        `from ${name} import *\nprint(int(${name}_self_check()))\nfor _ in range(${DRAWS}): print(${name}_sample(lambda: float(input())))`,
    ),
  },
  javascript: {
    needs: ["node", "nodejs"],
    extension: "mjs",
    commands: (files) => [["node", files.at(-1)]],
    driver: `import { readFileSync } from "node:fs";
const input = readFileSync(0, "utf8").split("\\n").map(Number).reverse();
${each((name) => `import * as ${name} from "./${name}.mjs";\nconsole.log(+${name}.${name}SelfCheck());\nfor (let i = 0; i < ${DRAWS}; i++) console.log(${name}.${name}Sample(() => input.pop()));`)}`,
  },
};

/** Writes the sources, builds them, and returns the outcome of the last command. */
function run({ extension, commands }, sources) {
  const cwd = scratchFolder();
  const files = Object.keys(sources).map((name) => `${name}.${extension}`);
  Object.values(sources).forEach((source, i) => writeFileSync(join(cwd, files[i]), source));
  const outcomes = commands(files).map(([program, ...args]) =>
    spawnSync(program, args, { cwd, encoding: "utf8", input: `${UNIFORMS.join("\n")}\n` }),
  );
  for (const { status, stderr } of outcomes.slice(0, -1)) expect(status, stderr).toBe(0);
  return outcomes.at(-1);
}

describe.each(Object.entries(LANGUAGES))("generated %s", (language, tools) => {
  test("passes its self-check, and gives the engine's draws on the same uniforms", (context) => {
    requireProgram(context, ...tools.needs);
    const sources = Object.fromEntries(NAMES.map((name) => [name, generateCode(SAMPLERS[name], { language, name })]));
    const { stdout, stderr, status } = run(tools, { ...sources, driver: tools.driver });
    expect(status, stderr).toBe(0);

    let used = 0;
    const rng = createRng({ source: () => UNIFORMS[used++] });
    const printed = stdout.trim().split("\n").map(Number);
    for (const name of NAMES) {
      const [passed, ...draws] = printed.splice(0, DRAWS + 1);
      expect(passed, name).toBe(1);
      const errors = SAMPLERS[name].sample(rng, DRAWS).map((x, i) => Math.abs(x - draws[i]) / (1 + Math.abs(x)));
      expect(Math.max(...errors), name).toBeLessThan(1e-9);
    }
  });

  test("is a whole program with main, whose self-check notices a changed density", (context) => {
    requireProgram(context, ...tools.needs);
    const program = generateCode(tdr({ logPdf: "-x^2*0.625", rho: 1.1 }), { language, main: true });
    expect(run(tools, { program })).toMatchObject({ status: 0, stdout: expect.stringContaining("self-check passed") });
    const { status, stdout, stderr } = run(tools, { program: program.replaceAll(/0\.625\b|0\.625(?=d)/g, "0.626") });
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining("self-check FAILED")]);
  });

  test("holds none of the user's text", () => {
    const sampler = tdr({ pdf: "exp(−ünusual\n×\u2028x²)", parameters: { ünusual: 2 } });
    expect(generateCode(sampler, { language })).not.toMatch(/nusual|[^\n -~]/);
    for (const name of ["a*/b", "a\n", "1a", "a b", "", "é", "a".repeat(41)]) {
      expect(() => generateCode(sampler, { language, name })).toThrow(refusal("invalid-argument", "name"));
    }
  });
});

test.each([
  ["another sampler", () => normal(), "invalid-argument"],
  ["a function", () => tdr({ logPdf: (x) => -x * x }), "not-serializable"],
  ["too many intervals", () => tdr({ pdf: "1/(1 + x^2)", points: 501 }), "limit-exceeded"],
  ["a function that the language lacks", () => tdr({ logPdf: "digamma(x)", domain: [1, 2] }), "unsupported"],
])("%s is refused", (_, sampler, code) =>
  expect(() => generateCode(sampler(), { language: "c" })).toThrow(refusal(code)),
);
