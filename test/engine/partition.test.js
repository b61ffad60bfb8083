import fc from "fast-check";
import { expect, test } from "vitest";
import { planPartition, samplesIn, segmentAt, segmentCount, stagesOf } from "../../src/engine/partition.js";

const shapes = fc.constantFrom("independent", "extensible", "whole", "indivisible");

test("segments tile every replication, and each stage is what its segments hold", () => {
  const property = fc.property(shapes, fc.integer({ min: 2, max: 3e6 }), fc.boolean(), (shape, samples, openEnded) => {
    const partition = planPartition(shape, samples, openEnded);
    const stages = stagesOf(partition);
    const filled = new Array(partition.replications).fill(0);
    for (let index = 0; index < segmentCount(partition); index++) {
      const { replication, start, count } = segmentAt(partition, index);
      if (start !== filled[replication] || count <= 0) return false;
      filled[replication] += count;
      const stage = stages.find(({ segments }) => segments === index + 1);
      if (stage && filled.some((size, i) => size !== (i < stage.replications ? stage.size : 0))) return false;
    }
    return samplesIn(stages.at(-1)) === samplesIn(partition) && (openEnded || samplesIn(partition) >= samples);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a count is rounded up to whole replications of a power of two", () => {
  expect(planPartition("extensible", 1e6, false)).toMatchObject({ replications: 31, size: 32768 });
  expect(planPartition("extensible", 2 ** 18, false)).toMatchObject({ replications: 16, size: 16384 });
  expect(planPartition("extensible", 1e12, false).size).toBe(2 ** 30);
});
