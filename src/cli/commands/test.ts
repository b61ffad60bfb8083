import { WasmonteError } from "../../errors.js";
import { algorithmOf } from "../../random/generator-table.js";
import {
  type BatteryOptions,
  type BatteryResult,
  batterySchema,
  testGenerator,
  testStreams,
} from "../../random/quality/battery.js";
import { MOST_STREAMS } from "../../random/quality/correlation.js";
import { spectralTest } from "../../random/quality/spectral.js";
import type { Rng } from "../../random/rng.js";
import type { SpectralFigure } from "../../random/spectral.js";
import { oneOf, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { defineCommand } from "../command.js";
import { chosenRng, generatorFlags } from "../generator-flags.js";
import { jsonPieces } from "../json-output.js";
import { outFlag, withOutput } from "../output.js";
import { flagsOf, given } from "../schema-flags.js";
import { notify, printable } from "../terminal.js";

const batteryFlags = flagsOf(batterySchema.entries, {
  size: "The uniforms in each repeat.",
  repeats: "How often each test runs.",
});
const NAME_WIDTH = 30;
const FIGURE_WIDTH = 14;

function row(name: string, ...figures: (string | number)[]): string {
  const cells = figures.map((x) => (typeof x === "string" ? x : x < 1e-3 ? x.toExponential(1) : x.toFixed(4)));
  return name.padEnd(NAME_WIDTH) + cells.map((cell) => cell.padStart(FIGURE_WIDTH)).join("");
}

function batteryTable(title: string, { tests }: BatteryResult): string[] {
  const rows = tests.map(({ name, pValue, pValues, passed }) =>
    row(`  ${name}`, pValue, Math.min(...pValues), passed ? "pass" : "FAIL"),
  );
  return [row(title, "p of all", "smallest p"), ...rows, ""];
}

function spectralTable(figures: SpectralFigure[]): string[] {
  const rows = figures.map(({ dimension, gap, merit }) => row(`  ${dimension} dimensions`, gap, merit));
  return [row("Spectral test", "widest gap", "merit"), ...rows, ""];
}

/** A generator may have no substreams, or too few or too short ones. */
function testSubstreams(rng: Rng, count: number, options: BatteryOptions): BatteryResult | undefined {
  try {
    return testStreams(
      Array.from({ length: count }, (_, index) => rng.substream(index)),
      options,
    );
  } catch (error) {
    if (!(error instanceof WasmonteError)) throw error;
    notify(`The tests across substreams were left out. ${error.message}`);
    return undefined;
  }
}

export const command = defineCommand({
  summary: "Test a generator, alone and across its substreams. The status is 1 if it fails.",
  flags: {
    ...generatorFlags,
    ...batteryFlags,
    substreams: {
      field: whole({ min: 2, max: MOST_STREAMS }),
      default: 4,
      help: "How many to test against each other.",
    },
    format: { field: oneOf(["table", "json"]), default: "table", help: "How to write the results." },
    out: outFlag,
  },
  examples: ["wasmonte test --generator randu", "wasmonte test --multiplier 950706376 --modulus 2147483647 --seed 1"],

  run: (flags) =>
    withOutput(flags.out, async (write) => {
      const { generator, rng } = chosenRng(flags);
      const { name, recurrence } = algorithmOf(generator);
      const options = parseOptions(batterySchema, given(flags, batteryFlags));
      const alone = testGenerator(rng.clone(), options);
      const across = testSubstreams(rng, flags.substreams, options);
      const spectral = recurrence && spectralTest({ generator });
      const passed = alone.passed && across?.passed !== false;

      const table = [
        ...batteryTable("One stream", alone),
        ...(across ? batteryTable(`Across ${flags.substreams} substreams`, across) : []),
        ...(spectral ? spectralTable(spectral) : []),
        printable(
          `${name} ${passed ? "passed" : "FAILED"}: seed ${rng.seed}, ${options.repeats} repeats of ${options.size} uniforms.`,
        ),
      ];
      const result = { generator, seed: rng.seed, ...options, passed, alone, across, spectral };
      await write(flags.format === "json" ? [...jsonPieces(result)].join("") : `${table.join("\n")}\n`);
      return passed ? 0 : 1;
    }),
});
