import fc from "fast-check";
import { expect, test } from "vitest";
import { planCut, samplesIn, segmentAt, segmentCount, stagesOf } from "../../src/engine/cut.js";

const shapes = fc.constantFrom("independent", "extensible", "whole", "indivisible");

test("segments tile every replication, and each stage is what its segments hold", () => {
  const property = fc.property(shapes, fc.integer({ min: 2, max: 3e6 }), fc.boolean(), (shape, samples, openEnded) => {
    const cut = planCut(shape, samples, openEnded);
    const stages = stagesOf(cut);
    const filled = new Array(cut.replications).fill(0);
    for (let index = 0; index < segmentCount(cut); index++) {
      const { replication, start, count } = segmentAt(cut, index);
      if (start !== filled[replication] || count <= 0) return false;
      filled[replication] += count;
      const stage = stages.find(({ segments }) => segments === index + 1);
      if (stage && filled.some((size, i) => size !== (i < stage.replications ? stage.size : 0))) return false;
    }
    return samplesIn(stages.at(-1)) === samplesIn(cut) && (openEnded || samplesIn(cut) >= samples);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a count is rounded up to whole replications of a power of two", () => {
  expect(planCut("extensible", 1e6, false)).toMatchObject({ replications: 31, size: 32768 });
  expect(planCut("extensible", 2 ** 18, false)).toMatchObject({ replications: 16, size: 16384 });
  expect(planCut("extensible", 1e12, false).size).toBe(2 ** 30);
});
