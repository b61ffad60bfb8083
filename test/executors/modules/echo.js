// Returns its outputs in an order that changes with the replication.
export default function simulate(rng, { index, parameters }) {
  const outputs = [
    ["index", index],
    ["uniform", rng.next()],
    ["table", parameters.table[index % 2]],
  ];
  return Object.fromEntries(index % 3 === 0 ? outputs : outputs.reverse());
}
