// One run of an M/M/1 queue, as a module for `replicate`. examples/mm1.js runs it.
import { exponential } from "wasmonte";

const unit = exponential();

/** @type {import("wasmonte").Simulation<{ arrivalRate: number, serviceRate: number, customers: number }>} */
export default function simulate(rng, { parameters: { arrivalRate, serviceRate, customers } }) {
  const gaps = unit.sample(rng, customers);
  const services = unit.sample(rng, customers);

  // The first customer's wait is drawn from the steady state, so there is no warm-up to discard.
  let wait = rng.next() < arrivalRate / serviceRate ? unit.sample(rng) / (serviceRate - arrivalRate) : 0;
  let totalWait = 0;
  let delayed = 0;
  for (let i = 0; i < customers; i++) {
    totalWait += wait;
    if (wait > 0) delayed++;
    // Lindley (1952): the next customer waits for this one's wait and service, less the gap between them.
    wait = Math.max(0, wait + services[i] / serviceRate - gaps[i] / arrivalRate);
  }
  return { wait: totalWait / customers, delayed: delayed / customers };
}
