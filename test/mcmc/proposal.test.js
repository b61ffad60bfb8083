import { expect, test } from "vitest";
import { createRng, importanceResample, mcmc, normal, multivariateNormal, pinv } from "../../src/index.js";
import { warningCodes } from "../support/prices.js";

const warningsOf = (options) => warningCodes(importanceResample(createRng({ seed: 1 }), { size: 10, ...options }));

// Against a standard normal, the weights of a normal proposal have a finite variance if its own is above ½.
test.each([
  [0.4, ["dominant-sample"]],
  [0.8, []],
  [4, []],
])("a proposal that is not named has its tails checked: variance %d", (variance, expected) => {
  const proposal = multivariateNormal({
    mean: [0, 0],
    covariance: [
      [1.5, 0],
      [0, variance],
    ],
  });
  expect(
    warningsOf({ logPdf: "-(x1^2 + x2^2)/2", proposal, proposalLogPdf: `-x1^2/3 - x2^2/${2 * variance}` }),
  ).toEqual(expected);
});

test("so has one whose tails fall exponentially under a power law, or that stops short", () => {
  const proposalLogPdf = "-sqrt(1 + x^2)";
  const proposal = pinv({ logPdf: proposalLogPdf });
  expect(warningsOf({ logPdf: "-3*log(1 + x^2/5)", proposal, proposalLogPdf })).toEqual(["dominant-sample"]);
  expect(warningsOf({ logPdf: "-x^2/2", proposal, proposalLogPdf })).toEqual([]);
  const short = { proposal: pinv({ pdf: "1", domain: [-2, 2] }), proposalLogPdf: "log(abs(x) < 2)" };
  expect(warningsOf({ logPdf: "-x^2/2", ...short })).toEqual(["dominant-sample"]);
});

test("a chain needs a wider proposal than weighted draws do", async () => {
  // At this width its intervals for E[x²] miss about 10 times in 100 when nothing else warns.
  const job = { logPdf: "-x^2/2", proposal: normal({ sd: 0.72 }) };
  const { warnings } = await mcmc({ ...job, start: 0, method: "independence", seed: 1 }, { workers: 0 });
  expect(warnings.at(-1).message).toContain("too light");
  expect(warningsOf(job)).toEqual([]);
});
