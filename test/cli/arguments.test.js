import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { commandHelp } from "../../src/cli/help.js";
import { flagsOf } from "../../src/cli/schema-flags.js";
import { either, field, flag, listOf, nested, oneOf, real, text, whole } from "../../src/validation/fields.js";
import { refusal } from "../support/refusal.js";

const command = {
  summary: "Does a thing.",
  operands: ["FILE", "[OTHER]"],
  flags: {
    paths: { field: whole({ min: 1 }), help: "How many.", default: 10 },
    rate: { field: real(), help: "How fast." },
    times: { field: listOf(real(), 10), help: "When." },
    format: { field: oneOf(["table", "csv"]), help: "How to print." },
    controlVariate: { field: flag(), help: "Whether." },
  },
};
const parse = (line) => parseArguments(command, line.split(" "));

describe("arguments", () => {
  test.each([
    ["a", { paths: 10 }],
    ["a --paths 1e6 --rate -0.5", { paths: 1e6, rate: -0.5 }],
    ["--control-variate a --paths=1_000", { paths: 1000, controlVariate: true }],
    ["a --control-variate=false --format CSV", { paths: 10, controlVariate: false, format: "csv" }],
    ["a --times 0.5,1", { paths: 10, times: [0.5, 1] }],
    ["a --times [2]", { paths: 10, times: [2] }],
  ])("reads %s", (line, values) => {
    expect(parse(line)).toEqual({ values, operands: ["a"] });
  });

  test.each([
    ["a --pahts 5", "unknown-field", "Did you mean --paths?"],
    ["a --paths 1.5", "invalid-argument", "--paths must be a whole number of at least 1, but got 1.5"],
    ["a --paths 0x10", "invalid-argument", '"0x10"'],
    ["a --paths", "invalid-argument", "--paths needs a value"],
    ["a --paths --rate 1", "invalid-argument", "--paths needs a value"],
    ["a --format cvs", "invalid-argument", 'Did you mean "csv"?'],
    ["--rate 1", "invalid-argument", "FILE is missing"],
    ["a b c", "invalid-argument", 'Did not expect "c"'],
  ])("refuses %s", (line, code, message) => {
    expect(() => parse(line)).toThrow(refusal(code, message));
  });

  test("the flags give the help", () => {
    const help = commandHelp("thing", command);
    expect(help).toContain("Usage: wasmonte thing FILE [OTHER] [options]");
    expect(help).toMatch(/--paths N +How many\. Default: 10\./);
    expect(help).toMatch(/--format NAME +How to print\. Choices: table, csv\./);
    expect(help).toMatch(/--control-variate +Whether\./);
  });
});

describe("a schema's options become flags with no further word", () => {
  const flags = flagsOf(
    {
      keepValues: v.optional(flag(), false),
      groupBy: v.optional(text()),
      rankInputs: v.optional(oneOf(["spearman", "sobol"]), "sobol"),
      sensitivities: v.optional(either(flag(), listOf(text(), 10))),
      levels: v.optional(listOf(real(), 10)),
      shock: v.optional(nested("a { spot, rate }")),
      onEvent: v.optional(field({ kinds: [], expected: "a function" }, () => false)),
    },
    {},
  );

  test.each([
    ["--keep-values --group-by desk", { keepValues: true, groupBy: "desk" }],
    ["--rank-inputs Spearman --levels 0.5", { rankInputs: "spearman", levels: [0.5] }],
    ["--sensitivities", { sensitivities: true }],
    ["--sensitivities=model.xi,model.values[1][3]", { sensitivities: ["model.xi", "model.values[1][3]"] }],
    ["--shock spot=-0.2 --shock rate=0.01", { shock: { spot: -0.2, rate: 0.01 } }],
    ['--shock {"spot":-0.2}', { shock: { spot: -0.2 } }],
  ])("%s", (line, values) => expect(parseArguments({ flags }, line.split(" ")).values).toEqual(values));

  test("the help says what each takes, and leaves out a callback", () => {
    const help = commandHelp("thing", { summary: "", flags });
    expect(help).toMatch(/--sensitivities\[=A,B\] +Takes true or false, or a list/);
    expect(help).toMatch(/--rank-inputs NAME .* Default: sobol/);
    expect(help).not.toContain("--on-event");
  });
});
