import { expect, test } from "vitest";
import { readDate } from "../../../src/finance/book/dates.js";
import { readTenor } from "../../../src/finance/market/dates.js";

const on = (iso) => ({ day: Date.parse(iso) / 86_400_000 });

test.each([
  "2027-03-15",
  "2027/3/15",
  "20270315",
  "2027-03-15T00:00:00Z",
  "2027-03-15 00:00:00",
  "15/03/2027",
  "3/15/2027",
  "3/15/2027 12:00:00 AM",
  "15.03.2027",
  "15.03.27",
  "15-Mar-27",
  "15MAR2027",
  "3/15/27",
  "03/15/27",
  "2027 Mar 15",
  "2027-Mar-15",
  "2027-03-15T20:00:00Z",
  "2027-03-15 23:30:00.000-05:00",
  "3/15/2027 4:00 PM",
  "15th March 2027",
  "Monday, March 15, 2027",
])("%s", (text) => expect(readDate(text)).toEqual(on("2027-03-15")));

test("a date that reads two ways needs its order", () => {
  expect(readDate("03/04/2027")).toEqual({ fault: "ambiguous" });
  expect(readDate("25/04/27")).toEqual({ fault: "ambiguous" });
  expect(readDate("4/5/27")).toEqual({ fault: "ambiguous" });
  expect(readDate("12/30/22")).toEqual(on("2022-12-30"));
  expect(readDate("04/04/2027")).toEqual(on("2027-04-04"));
  expect(readDate("03/04/2027", "day-first")).toEqual(on("2027-04-03"));
  expect(readDate("03/04/2027", "month-first")).toEqual(on("2027-03-04"));
  expect(readDate("15/03/2027", "month-first")).toEqual({ fault: "impossible" });
});

test.each(["2027-02-29", "2027-13-01", "31/04/2027", "15 Smarch 2027"])("%s does not exist", (text) => {
  expect(readDate(text)).toEqual({ fault: "impossible" });
});

test("numbers and tenors are not dates", () => {
  expect(["1", "0.25", "1.250", "6M"].map((text) => readDate(text))).toEqual(Array(4).fill(undefined));
  expect(["6M", "2y", "18 months", "6"].map(readTenor)).toEqual([0.5, 2, 1.5, undefined]);
});
