import { expect, test } from "vitest";
import { DecimalVotes, readNumber } from "../../../src/finance/book/numbers.js";

test.each([
  // The text, then its value with a decimal point and with a decimal comma.
  ["100", 100, 100],
  ["0.05", 0.05, undefined],
  ["0,05", undefined, 0.05],
  ["0,125", undefined, 0.125],
  [".5", 0.5, undefined],
  ["1,250", 1250, 1.25],
  ["1.250", 1.25, 1250],
  ["4,250.50", 4250.5, undefined],
  ["4.250,50", undefined, 4250.5],
  ["4\u202f250,5", undefined, 4250.5],
  ["4’250.5", 4250.5, undefined],
  ["1,00,000", 100_000, undefined],
  ["1.1%", 0.011, undefined],
  ["18,5 %", undefined, 0.185],
  ["1.5E-03", 0.0015, undefined],
  ["−0.5", -0.5, undefined],
  ["(500)", -500, -500],
  ["500-", -500, -500],
  ["-$1,000.00", -1000, undefined],
  ["99,5 €", undefined, 99.5],
  ["１００", 100, 100],
])("%s", (text, point, comma) => {
  expect(readNumber(text)).toEqual({ point, comma, percent: text.includes("%") });
});

test.each([
  "",
  ".",
  "-",
  "1,2,3",
  "1.2.3",
  "12,34.5",
  "1 2",
  "0x10",
  "1e",
  "--1",
  "(-1)",
  "5%%",
  "Infinity",
  "10²",
  "1k",
])("%j is no number", (text) => expect(readNumber(text)).toBeUndefined());

test("only a number that reads one way proves the decimal mark", () => {
  function markOf(...cells) {
    const votes = new DecimalVotes();
    for (const cell of cells) votes.add(cell);
    return votes.mark(";");
  }
  expect(markOf("1,250", "1.250", "7", "a,b")).toBeUndefined();
  expect(markOf("1,250", "0,05")).toBe("comma");
  expect(markOf("1,250", "0.2")).toBe("point");
  expect(markOf("0.2", "0,05")).toBeUndefined();
  expect(markOf("0.2", "1.250.000")).toBeUndefined();
});
