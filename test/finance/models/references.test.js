import { expect, test } from "vitest";
import { closedForm } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { expectNear } from "../../support/prices.js";
import { priced } from "./support.js";

const rows = fixture("models");

test.each(rows)("$model.type $product.type $value, from $source", async ({ model, product, value, slack }) => {
  expectNear(await priced(model, product, { sampling: "sobol", paths: 1 << 15 }), value, { slack });
});

const closed = rows.filter(
  ({ model, product }) => product.type === "bond" || (product.type === "bond-option" && model.type !== "cir"),
);

test.each(closed)("the closed form of a $model.type $product.type", ({ model, product, value }) => {
  // QuantLib solves for its critical rate to 1e-8.
  expect(closedForm({ model, product }) / value).toBeCloseTo(1, 7);
});
