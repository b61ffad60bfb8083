import { describe, expect, test } from "vitest";
import { Clock } from "../../../src/finance/market/clock.js";
import { isoDate } from "../../../src/finance/market/dates.js";
import { productInYears } from "../../../src/finance/products/dated.js";
import { closedForm, price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { INLINE } from "../../support/prices.js";

const clock = new Clock("2027-01-04");
const datesOf = (times) => times.map((time) => isoDate(clock.today + Math.round(365 * time)));
const asian = (fixings, maturity = "2030-01-04") =>
  productInYears({ type: "asian", right: "call", strike: 1, maturity, fixings }, clock);

describe("schedules", () => {
  test.each(fixture("schedules").rows)("match QuantLib's: $schedule.roll, $dayCount", (row) => {
    const { schedule, dayCount } = row;
    expect(datesOf(asian(schedule).fixings)).toEqual(row.forward);
    const bond = productInYears({ type: "bond", maturity: schedule.end, payments: { ...schedule, dayCount } }, clock);
    expect(datesOf(bond.payments)).toEqual(row.payments);
    expect(bond.accruals).toEqual(row.accruals.map((accrual) => expect.closeTo(accrual, 13)));
  });

  test("daily dates skip the weekend and the holidays", () => {
    const schedule = { start: "2027-01-06", frequency: "daily", weekend: ["friday", "saturday"] };
    const { fixings } = asian({ ...schedule, holidays: ["2027-01-11"] }, "2027-01-12");
    expect(datesOf(fixings)).toEqual(["2027-01-06", "2027-01-07", "2027-01-10", "2027-01-12"]);
  });

  test("keep to month ends on request, and never roll past the maturity", () => {
    const schedule = { start: "2027-04-30", frequency: "monthly", roll: "following" };
    const datesWith = (endOfMonth) => datesOf(asian({ ...schedule, endOfMonth }, "2027-07-31").fixings);
    expect(datesWith(true)).toEqual(["2027-04-30", "2027-05-31", "2027-06-30", "2027-07-31"]);
    expect(datesWith(false)).toEqual(["2027-04-30", "2027-05-31", "2027-06-30", "2027-07-30", "2027-07-31"]);
  });

  test.each([
    [{ frequency: "1M" }, "product.fixings.start"],
    [{ start: "2027-02-30", frequency: "1M" }, "product.fixings.start"],
    [{ start: "2027-02-01", frequency: "0M" }, "product.fixings.frequency"],
    [{ start: "2031-02-01", frequency: "1M" }, "product.fixings"],
    [{ start: "1027-02-01", frequency: "1D" }, "product.fixings"],
    [["2026-02-01", "2031-02-01"], "product.fixings[1]"],
    [["2027-02-01", "next week"], "product.fixings[1]"],
  ])("refuse %j", (fixings, field) => {
    expect(() => asian(fixings)).toThrow(expect.objectContaining({ field }));
  });
});

describe("a leap day makes no stub", () => {
  const model = { type: "hull-white", rate: 0.04, kappa: 0.05, volatility: 0 };
  const discount = (days) => Math.exp((-0.04 * days) / 365);
  const value = async (product, volatility = 0) =>
    price({ model: { ...model, volatility }, product: productInYears(product, clock), seed: 1 }, INLINE);

  test("in a bond", () => {
    const product = productInYears({ type: "bond", maturity: "2032-01-04", coupon: 0.05, notional: 100 }, clock);
    const coupons = [365, 731, 1096, 1461, 1826].reduce((sum, days) => sum + 5 * discount(days), 0);
    expect(closedForm({ model, product })).toBeCloseTo(coupons + 100 * discount(1826), 10);
    expect(closedForm({ model, product })).toBeCloseTo(104.07, 2);
  });

  test("in a bond option", async () => {
    const terms = { right: "call", strike: 100, maturity: "2028-01-04", end: "2032-01-04", coupon: 0.04 };
    const result = await value({ type: "bond-option", ...terms, notional: 100 }, 0.01);
    expect(result.stdError).toBeLessThan(0.007);
    expect(Math.abs(result.value - 1.14)).toBeLessThan(0.005 + 4 * result.stdError);
  });

  test.each([
    ["swaption", "maturity"],
    ["bermudan-swaption", "firstExercise"],
  ])("in a %s", async (type, start) => {
    const result = await value({ type, right: "call", strike: 0.03, [start]: "2028-01-04", end: "2031-01-04" });
    const annuity = (366 * discount(731) + 365 * discount(1096) + 365 * discount(1461)) / 365;
    expect(result.value).toBeCloseTo(discount(365) - discount(1461) - 0.03 * annuity, 12);
  });
});
