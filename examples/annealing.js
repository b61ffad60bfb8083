// Looks for the shortest tour of some towns by simulated annealing: `node examples/annealing.js [side] [seed]`.
//
// Kirkpatrick, Gelatt and Vecchi (1983). A move reverses a stretch of the tour. One that makes it longer by d is taken
// with chance exp(−d / temperature), and the temperature falls slowly. The towns lie on a square grid, whose shortest
// tour is known: a unit for each town, with one diagonal step if their number is odd.
import { createRng, exponential, randomInteger, shuffle } from "wasmonte";

const side = Number(process.argv[2] ?? 8);
const rng = createRng({ seed: process.argv[3] ?? 1 });
const count = side * side;
const [HOTTEST, COLDEST, COOLING] = [1, 0.05, 0.98];
const moves = 4 * count * count;

const towns = Array.from({ length: count }, (_, i) => ({ x: i % side, y: Math.floor(i / side) }));
const distance = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
const lengthOf = (tour) => tour.reduce((sum, town, i) => sum + distance(town, tour.at(i - 1)), 0);

/** A Metropolis chain on the tours, at one temperature. */
function wander(tour, temperature) {
  const ends = randomInteger(rng, 1, count - 1, 2 * moves);
  // An exponential draw is above d with just the chance that is wanted.
  const allowances = exponential({ rate: 1 / temperature }).sample(rng, moves);
  for (let move = 0; move < moves; move++) {
    let first = Math.min(ends[2 * move], ends[2 * move + 1]);
    let last = Math.max(ends[2 * move], ends[2 * move + 1]);
    const [before, after] = [tour[first - 1], tour[(last + 1) % count]];
    const added = distance(before, tour[last]) + distance(tour[first], after);
    const removed = distance(before, tour[first]) + distance(tour[last], after);
    if (added - removed > allowances[move]) continue;
    for (; first < last; first++, last--) [tour[first], tour[last]] = [tour[last], tour[first]];
  }
}

const tour = shuffle(rng, towns);
let shortest = lengthOf(tour);
console.log(`at random: ${shortest.toFixed(4)}`);
for (let temperature = HOTTEST; temperature > COLDEST; temperature *= COOLING) {
  wander(tour, temperature);
  shortest = Math.min(shortest, lengthOf(tour));
}
console.log(`annealed: ${shortest.toFixed(4)}, exactly ${(count + (count % 2) * (Math.SQRT2 - 1)).toFixed(4)}`);
