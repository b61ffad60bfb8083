// The checkpoint of `mcmc`: each chain as it stands, and the draws that have been kept.
import {
  type CheckpointForm,
  type RoundProgress,
  type Version1,
  VERSION_1_STREAM_OPTIONS,
} from "../executors/checkpoint-form.js";
import { type ChainsInput, type ChainsTotal, type McmcJob, roundFrom } from "./mcmc-job.js";
import type { ChainSettings } from "./options.js";
import type { ChainState } from "./runner.js";
import { eachWalker, WALKER } from "./walker.js";

/** In the order in which version 1 packed them, before the point. */
const WALKER_FIELDS = ["logDensity", "logProposal", "inverseTemperature", "step", "accepted", "swapped"] as const;

interface SavedChain {
  /** Its generator, as `toJSON` gives it. */
  rng: ChainState["rng"];
  /** One for each temperature. */
  walkers: (Record<(typeof WALKER_FIELDS)[number], number> & { point: Float64Array })[];
  /** The Cholesky factor of a step's covariance. */
  factor: Float64Array;
  /** The points of the current window of adaptation: their mean, and the lower triangle of their sums of products. */
  window?: { count: number; mean: Float64Array; products: Float64Array };
}

interface SavedChains {
  /** The first `moved` chains have taken `to` steps, and the others `from`. */
  from: number;
  to: number;
  moved: number;
  /** A chain that has taken no step is left out. */
  chains: SavedChain[];
  /** As in the result, with zeros for the draws to come. */
  values: Float64Array;
}

type WalkerLayout = Record<(typeof WALKER_FIELDS)[number] | "point", number>;

function saveChains(
  { starts }: ChainSettings,
  { round: { input }, done, total }: RoundProgress<ChainsInput, ChainsTotal>,
  layout: WalkerLayout,
): SavedChains {
  const length = layout.point + starts[0].length;
  const saveChain = ({ rng, walkers, factor, window }: ChainState): SavedChain => ({
    rng,
    walkers: Array.from({ length: walkers.length / length }, (_, k) => ({
      ...(Object.fromEntries(WALKER_FIELDS.map((name) => [name, walkers[k * length + layout[name]]])) as Omit<
        WalkerLayout,
        "point"
      >),
      point: walkers.subarray(k * length + layout.point, (k + 1) * length),
    })),
    factor,
    window: window && { count: window.count, mean: window.mean, products: window.products },
  });
  const chains = [...total.states, ...(input.states ?? []).slice(done)].map(saveChain);
  return { from: input.from, to: input.to, moved: done, chains, values: total.values };
}

function restoreChain({ rng, walkers: saved, factor, window }: SavedChain): ChainState {
  const dimension = saved[0].point.length;
  const walkers = new Float64Array(saved.length * (WALKER.point + dimension));
  eachWalker(walkers, dimension).forEach((walker, k) => {
    for (const name of WALKER_FIELDS) walker[WALKER[name]] = saved[k][name];
    walker.set(saved[k].point, WALKER.point);
  });
  return { rng, walkers, factor, ...(window && { window }) };
}

/** In the order in which version 1 hashed them. */
const OLD_SETTINGS = [
  ...(["parameters", "domain", "method", "draws", "burnIn", "thin", "scale", "adapt", "proposalLogPdf"] as const),
  ...(["conditionals", "temperatures", "outputs", "starts", "proposal", "pdf", "logPdf"] as const),
];

export const mcmcCheckpoint: CheckpointForm<
  McmcJob,
  ChainsInput,
  ChainsTotal,
  SavedChains,
  Version1<object, ChainsInput, ChainsTotal>
> = {
  save: ({ settings }, progress) => saveChains(settings, progress, WALKER),

  restore(job, { from, to, moved, chains, values }) {
    const states = chains.map(restoreChain);
    const round = roundFrom(job.settings, from, from > 0 ? states : undefined)!;
    return {
      job,
      round: { ...round, input: { ...round.input, to } },
      done: moved,
      total: { states: states.slice(0, moved), values },
    };
  },

  version1: {
    options: [...OLD_SETTINGS, "start", "chains", ...VERSION_1_STREAM_OPTIONS],
    identities: ({ settings }) => [
      { settings: Object.fromEntries(OLD_SETTINGS.map((name) => [name, settings[name]])), streams: null },
    ],
    migrate: ({ settings }, { place }) =>
      saveChains(
        settings,
        place,
        Object.fromEntries([...WALKER_FIELDS, "point"].map((name, i) => [name, i])) as WalkerLayout,
      ),
  },
};
