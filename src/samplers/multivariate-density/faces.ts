// The faces of a polyhedron, from nothing but the planes that each of its generators lies on.

interface Incident {
  readonly tight: readonly number[];
}

/** The facets of a face, each under the first row that cuts it out: the largest proper subsets that share a plane. */
export function facetsOf<T extends Incident>(face: readonly T[], fewest = 1): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const member of face) {
    for (const row of member.tight) if (!groups.get(row)?.push(member)) groups.set(row, [member]);
  }
  const facets = new Map<number, T[]>();
  for (const [row, group] of groups) {
    if (group.length === face.length || group.length < fewest) continue;
    const isCovered = group[0].tight.some((other) => {
      const { length } = groups.get(other) as T[];
      const outranks = length < face.length && (length > group.length || (length === group.length && other < row));
      return outranks && group.every(({ tight }) => tight.includes(other));
    });
    if (!isCovered) facets.set(row, group);
  }
  return facets;
}

/**
 * Cuts a face into simplices with `corners` generators each, by joining its first generator to the simplices of the
 * facets that do not hold it. Their corners keep the face's order. Returns undefined if there are more than `most`.
 */
export function triangulate<T extends Incident>(face: readonly T[], corners: number, most: number): T[][] | undefined {
  const simplices: T[][] = [];
  const pull = (apexes: T[], part: readonly T[]): boolean => {
    const missing = corners - apexes.length;
    if (part.length === missing) return simplices.push([...apexes, ...part]) <= most;
    const facets = [...facetsOf(part, missing - 1).values()];
    return facets.every((facet) => facet[0] === part[0] || pull([...apexes, part[0]], facet));
  };
  return pull([], face) ? simplices : undefined;
}

function scrambled(key: number): number {
  const mixed = Math.imul(key ^ (key >>> 16), 0x7feb352d);
  return Math.imul(mixed ^ (mixed >>> 15), 0x846ca68b) ^ (mixed >>> 16);
}

/**
 * Whether some simplices leave no gap: each of their sides lies on one of the first `boundaryRows` rows, or is shared
 * with a neighbour. Rounding may have decided nearly equal planes in ways that contradict each other, and this finds that.
 */
export function isWatertight(simplices: readonly (readonly Incident[])[], boundaryRows: number): boolean {
  const keys = new Map<Incident, number>();
  // The hashes of the inner sides cancel in pairs.
  let parity = 0;
  for (const simplex of simplices) {
    for (const corner of simplex) if (!keys.has(corner)) keys.set(corner, scrambled(keys.size + 1));
    const total = simplex.reduce((sum, corner) => sum + (keys.get(corner) as number), 0);
    simplex.forEach((opposite, k) => {
      const holdsSide = (row: number): boolean =>
        row < boundaryRows && simplex.every((corner) => corner === opposite || corner.tight.includes(row));
      if (!simplex[k === 0 ? 1 : 0].tight.some(holdsSide)) parity ^= scrambled(total - (keys.get(opposite) as number));
    });
  }
  return parity === 0 && simplices.length > 0;
}
