import { normal } from "wasmonte";

/** Forty years of inflation and returns: 80 normals. */
export default function retire(rng) {
  let wealth = 100;
  let spend = 4;
  for (let year = 0; year < 40; year++) {
    spend *= 1 + normal.draw(rng, 0.025, 0.01);
    wealth = Math.max((wealth - spend) * Math.exp(normal.draw(rng, 0.05, 0.15)), 0);
  }
  return { wealth, ruined: wealth === 0 ? 1 : 0 };
}
