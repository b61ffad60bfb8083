// An estimation under the names that checkpoints store.
import type { Estimand, Estimation, Group } from "./estimation.js";
import { type Partition, samplesIn } from "./partition.js";

export interface StoredEstimation {
  cut: Partition;
  groups: (Omit<Group, "estimands"> & { subjects: Estimand[] })[];
}

/** The user's request: everything but the groups and segments, which the engine chooses. */
export function askedOf(estimation: Estimation): object {
  const { partition, sampling, normals, construction, directions, tolerance, trace } = estimation;
  return { cut: samplesIn(partition), sampling, normals, construction, directions, tolerance, trace };
}

export function storeEstimation({ partition, groups }: Estimation): StoredEstimation {
  return { cut: partition, groups: groups.map(({ estimands, ...group }) => ({ ...group, subjects: estimands })) };
}

export function restoreEstimation(estimation: Estimation, { cut, groups }: StoredEstimation): Estimation {
  const restored = groups.map(({ subjects, ...group }) => ({ ...group, estimands: subjects }));
  return { ...estimation, partition: cut, groups: restored };
}
