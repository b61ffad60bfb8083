import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { readDataColumns } from "../../src/finance/book/data-columns.js";
import { estimate } from "../../src/index.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { refusal } from "../support/refusal.js";

const SCRIPT = `// Next year's claims, as past ones[sic] that grow at random.
total = 0
for claim in claimAmount {
  growth ~ normal(trend[1], 0.1)
  total = total + claim * exp(growth)
  record paid = total
}
output large = total if total > 1500`;
const CLAIMS = "Claims to date\nRef;Date;Claim Amount;Trend (%)\nA-1;03/04/2026;1.250,50;2,5\n2;;80,25;\nA-3;n/a;99;";
const job = {
  script: SCRIPT,
  data: { claimAmount: [1250.5, 80.25, 99], trend: [0.025] },
  quantiles: [0.5],
  samples: 2000,
  seed: 1,
};

function run(flags, script = SCRIPT) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "model.wm"), `\ufeff${script.replaceAll("\n", "\r\n")}`);
  writeFileSync(join(cwd, "claims.csv"), CLAIMS);
  return runCli(
    `estimate model.wm --data claims.csv --quantiles 0.5 --samples 2000 --seed 1 ${flags}`.trim().split(" "),
    { cwd },
  );
}

test("a script file runs on a table's columns, and its series is in each format", async () => {
  const expected = await estimate(job);
  expect(JSON.parse((await run("--format json")).stdout)).toEqual(expected);
  const { data } = Papa.parse((await run("--format csv")).stdout, {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  });
  expect(data[0]).toMatchObject({ output: "large", entry: null, samples: expected.outputs.large.count });
  const medians = data.filter(({ output, statistic }) => output === "paid" && statistic === "quantile");
  expect(medians).toMatchObject(
    expected.series.paid.map(({ quantiles }, i) => ({ entry: i + 1, value: quantiles[0].value })),
  );
  expect((await run("")).stdout).toMatch(/\n\npaid +mean +stdError +quantile 0.5 +±\n-+\n(\d( +[\d.]+){4}\n){3}$/);
});

test.each([
  [SCRIPT.replace("trend", "trends"), 'no column for the script\'s list trends. Its columns are "Ref"'],
  [SCRIPT.replace("trend", "ref"), 'claims.csv:3: Ref is "A-1", which is no number'],
  [SCRIPT.replace("exp(growth)", "exp(grwth)"), "at line 5"],
  ["output x = 1", "--data is for a script that uses a list"],
])("is refused: %#", async (script, words) => {
  expect(await run("", script)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});

test("in a file of one column a comma is part of a number, and a gap in a column is refused", async () => {
  const read = async (file) => (await readDataColumns(file, "d.csv", ["x"], {})).data.x;
  expect(await read("x\n1,5\n2,25")).toEqual([1.5, 2.25]);
  await expect(read("x\n1,250")).rejects.toThrow(refusal("invalid-book", "could be 1250 or 1.25"));
  await expect(read("x,y\n1,1\nNA,2\n3,3")).rejects.toThrow(refusal("invalid-book", "after a gap on line 3"));
});
