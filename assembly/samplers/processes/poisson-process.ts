// Poisson processes, with a varying rate by thinning (Lewis and Shedler 1979).
import { expressionAt } from "../../expression/program";
import { callHost } from "../../kernel/host";
import { getDouble, setDouble } from "../../kernel/memory";
import { nextUniform, Stream } from "../../random/stream";
import { nextExponential } from "../distributions/exponential";
import { nextPoisson } from "../distributions/poisson";

/** A process under way. @shared */
@unmanaged
class Arrivals {
  stream: Stream;
  /** The program of the rate, or 0 if the rate is always `maxRate`. */
  rate: usize;
  /** The handle of the host's function that is given the address of a time whose rate is out of range. */
  refuse: i32;
  readingCount: i32;
  maxRate: f64;
  horizon: f64;
  now: f64;
}

/** Moves to the next event, and returns its time, which is past the horizon if there is none. */
function nextEvent(arrivals: Arrivals): f64 {
  for (;;) {
    arrivals.now += nextExponential(arrivals.stream) / arrivals.maxRate;
    if (arrivals.now > arrivals.horizon || !arrivals.rate) break;
    const rate = expressionAt(arrivals.rate, arrivals.now);
    if (!(rate >= 0 && rate <= arrivals.maxRate)) {
      callHost(arrivals.refuse, changetype<usize>(arrivals) + offsetof<Arrivals>("now"), 1);
    }
    if (nextUniform(arrivals.stream) * arrivals.maxRate < rate) break;
  }
  return arrivals.now;
}

/** Writes the times of the next events, and returns how many: fewer than `room` at the horizon. */
export function fillEventTimes(address: usize, out: usize, room: i32): i32 {
  const arrivals = changetype<Arrivals>(address);
  let count = 0;
  while (count < room && nextEvent(arrivals) <= arrivals.horizon) setDouble(out, count++, arrivals.now);
  return count;
}

/** For each of `count` paths, the number of events up to each of the `times`. */
export function fillEventCounts(address: usize, times: usize, out: usize, count: i32): void {
  const arrivals = changetype<Arrivals>(address);
  for (let path = 0; path < count; path++) {
    let events = 0.0;
    arrivals.now = 0;
    if (arrivals.rate) nextEvent(arrivals);
    for (let i = 0; i < arrivals.readingCount; i++) {
      const time = getDouble(times, i);
      if (arrivals.rate) {
        for (; arrivals.now <= time; nextEvent(arrivals)) events += 1;
      } else {
        events += nextPoisson(arrivals.stream, arrivals.maxRate * (time - arrivals.now));
        arrivals.now = time;
      }
      setDouble(out, path * arrivals.readingCount + i, events);
    }
  }
}
