// One set of results that must have the same bits on every engine and in every release. `w` is the library.

/** FNV-1a of the shortest decimals that give back each double, which the language fixes. Version 1 had no `steps`. */
function digest(value) {
  const text = JSON.stringify(value, (key, x) =>
    key === "warnings" || key === "steps" ? undefined : ArrayBuffer.isView(x) ? Array.from(x, String) : x,
  );
  let hash = 0xcbf29ce484222325n;
  for (let i = 0; i < text.length; i++) hash = BigInt.asUintN(64, (hash ^ BigInt(text.charCodeAt(i))) * 0x100000001b3n);
  return hash.toString(16).padStart(16, "0");
}

const INLINE = { workers: 0 };
const HYPERBOLIC = "exp(-2*sqrt(3+x^2)+x)";
const CORRELATION = [
  [1, 0.5, 0.2],
  [0.5, 1, -0.3],
  [0.2, -0.3, 1],
];

export const pinnedSamplers = {
  tdr: (w) => w.tdr({ pdf: HYPERBOLIC }),
  "tdr with c = 0": (w) => w.tdr({ logPdf: "2*log(x) - x", domain: [0, null], c: 0 }),
  pinv: (w) => w.pinv({ pdf: HYPERBOLIC }),
  gars: (w) => w.gars({ terms: [{ potential: "cosh(t)", of: "5 - x^2" }] }),
  "gars for heavy tails": (w) => w.gars({ terms: [{ potential: "log(1 + t^2)" }], method: "ratio-of-uniforms" }),
  discrete: (w) => w.discrete({ weights: [3, 0, 1, 7] }),
  "gaussianCopula from Spearman's rho": (w) => w.gaussianCopula({ spearman: 0.4 }),
  "box-muller": (w) => w.normal({ method: "box-muller" }),
  polar: (w) => w.normal({ method: "polar" }),
  "gamma by inversion": (w) => w.gamma({ shape: 0.7, method: "inversion" }),
  multivariateNormal: (w) => w.multivariateNormal({ mean: [0, 1, 2], covariance: CORRELATION }),
  tCopula: (w) => w.tCopula({ correlation: CORRELATION, df: 4 }),
  dirichlet: (w) => w.dirichlet({ alpha: [0.5, 2, 3] }),
  poissonProcess: (w) => w.poissonProcess({ rate: "1 + sin(t)", maxRate: 2, times: [1, 3] }),
  markovChain: (w) =>
    w.markovChain({
      transition: [
        [0.9, 0.1],
        [0.5, 0.5],
      ],
      length: 3,
    }),
  arma: (w) => w.arma({ ar: [0.5, 0.2], ma: 0.3, length: 3 }),
  garch: (w) => w.garch({ omega: 0.1, alpha: 0.1, beta: 0.5, innovations: w.studentT({ df: 6 }), length: 3 }),
};

function* cases(w) {
  const { generators, laws, models, products, pricingOptions } = w.describe();
  const rng = () => w.createRng({ seed: 2027 });
  const specs = (table) => Object.entries(table).map(([type, { example }]) => ({ type, ...example }));

  for (const generator of generators) {
    const own = w.createRng({ generator, seed: "pinned" });
    yield [`generator ${generator}`, () => [own.raw(9), own.fill(new Float64Array(9)), w.normal().sample(own, 99)]];
  }
  yield [
    "counts by inversion",
    () => [3, 30, 3e6].map((mean) => [w.poisson.draw(rng(), mean), w.binomial.draw(rng(), 4 * mean, 0.3)]),
  ];
  yield [
    "weighted choice",
    () => [true, false].map((replace) => w.choice(rng(), [1, 2, 3, 4], { weights: [4, 1, 2, 3], size: 3, replace })),
  ];
  yield [
    "replicate",
    () =>
      w.replicate({
        simulate(rng, { parameters: { rate } }) {
          const [wait, u] = [w.exponential.draw(rng, rate), rng.next()];
          return { wait, u, long: wait > 1 ? wait : undefined, path: [wait, wait + u] };
        },
        scenarios: [{ rate: 1 }, { rate: 2 }],
        controlVariate: [{ value: "u", mean: 0.5 }],
        quantiles: [0.9],
        replications: 300,
        seed: 1,
      }),
  ];
  yield ["substreams", () => rng().substream(5).substream(2).raw(9)];
  for (const spec of specs(laws)) {
    const law = w.distribution(spec);
    const functions = (x) => law.cdf && [law.pdf(x), law.cdf(x), law.quantile(0.3)];
    yield [`law ${spec.type}`, () => [law.sample(rng(), 2000), functions(law.sample(rng()))]];
  }
  for (const [name, make] of Object.entries(pinnedSamplers)) {
    yield [`sampler ${name}`, () => [make(w).info, make(w).sample(rng(), 2000)]];
  }
  for (const name of ["sobol", "halton", "faure", "niederreiter"]) {
    yield [`sequence ${name}`, () => w[name]({ dimension: 5, seed: 1 }).points(40, 1000)];
  }
  yield [
    "repair",
    () =>
      w.repairCorrelation({
        matrix: [
          [1, 0.9, 0.7],
          [0.9, 1, 0.3],
          [0.7, 0.3, 1],
        ],
      }),
  ];

  const chains = { pdf: HYPERBOLIC, start: 0, burnIn: 200, draws: 100, seed: 1 };
  const proposal = w.studentT({ df: 3 });
  for (const options of [
    ...["slice", "random-walk", "hit-and-run", "tempering"].map((method) => ({ method })),
    { method: "independence", proposal },
    { method: "gibbs", start: [0, 1], pdf: "exp(-x1^2 - x2)", conditionals: ["slice", { type: "gamma", shape: 1 }] },
  ]) {
    yield [`mcmc ${options.method}`, () => w.mcmc({ ...chains, ...options }, INLINE)];
  }
  const posterior = { data: { y: [0.5, 2, 1.25, 4, 3] }, pdf: "exp(-sum((y - mean)^2))", start: { mean: 0 } };
  yield ["mcmc over data", () => w.mcmc({ ...chains, ...posterior, quantiles: [0.1] }, INLINE)];
  yield ["importanceResample", () => w.importanceResample(rng(), { pdf: HYPERBOLIC, proposal, size: 99 })];
  const hidden = { noise: { z: proposal }, initial: { x: "z" }, transition: { x: "x/2 + z" }, particles: 99 };
  yield [
    "particleFilter",
    () => w.particleFilter(rng(), { ...hidden, logLikelihood: "-(y - x)^2", observations: { y: [1, 3, 0] } }),
  ];
  yield ["bootstrap", () => w.bootstrap(rng(), { data: [1, 2, 4, 9], statistic: ([a, b]) => a + b, method: "bca" })];

  const book = specs(products).flatMap((product) =>
    specs(models).map((model) => ({ id: `${product.type} under ${model.type}`, model, product })),
  );
  for (const trade of book) {
    // Only a refusal's code is pinned, so that its wording can improve.
    const outcome = ({ trades: [{ error, value, stdError }] }) => error?.code ?? [value, stdError];
    yield [
      `price ${trade.id}`,
      () => w.priceBook({ trades: [trade], paths: 512, steps: 4, seed: 1 }, INLINE).then(outcome),
    ];
  }
  const asian = { model: specs(models)[0], product: { type: "asian", ...products.asian.example }, seed: 1 };
  for (const sampling of pricingOptions.find(({ name }) => name === "sampling").choices) {
    const options = { sampling, paths: 5000, controlVariate: true, greeks: ["delta", "gamma", "vega", "rho", "theta"] };
    yield [`sampling ${sampling}`, () => w.price({ ...asian, ...options }, INLINE)];
  }
  const risk = { paths: 600, steps: 4, seed: 1, sensitivities: true, scenarios: [{ spot: -0.1, days: 7 }] };
  const trades = ["black-scholes", "heston", "local-volatility"].map((type) => ({
    model: { type, ...models[type].example },
    product: { type: "barrier", ...products.barrier.example, monitoring: 3 },
    tags: { type },
  }));
  yield ["risk", () => w.priceBook({ ...risk, trades, greeks: ["vega"], groupBy: "type" }, INLINE)];
  const quotes = {
    times: ["6M", "1Y"],
    strikes: [80, 100, 120],
    values: [
      [0.27, 0.22, null],
      [0.26, 0.25, 0.2],
    ],
    repair: true,
  };
  const market = {
    valuationDate: "2027-01-04",
    currency: "USD",
    curves: { USD: { times: ["3M", "2Y"], zeroRates: [0.045, 0.04] }, EUR: 0.02 },
    fx: { EUR: { spot: 1.08, volatility: 0.09 } },
    underlyings: {
      A: {
        spot: 100,
        dividends: [{ time: "2027-05-14", amount: 1.5 }],
        impliedVolatility: quotes,
        fixings: { "2026-12-04": 98 },
      },
      B: { spot: 50, currency: "EUR", volatility: 0.3, dividends: [{ time: "1M", amount: 1 }] },
      C: {
        spot: 90,
        model: {
          type: "local-volatility",
          volatility: { times: [0, 1], spots: quotes.strikes, values: [quotes.values[1], [0.3, 0.2, 0.1]] },
        },
      },
    },
    correlations: [
      ["A", "B", 0.5],
      ["B", "EUR", -0.3],
    ],
  };
  const dated = { right: "call", strike: 100, maturity: "2027-10-04" };
  const desk = [
    {
      underlying: "A",
      product: { type: "asian", ...dated, fixings: { start: "2026-12-04", frequency: "2M" } },
      quantity: 2,
    },
    { underlying: ["A", "B", "C"], currency: "USD", product: { type: "basket", ...dated } },
  ];
  yield ["market", () => w.priceBook({ market, trades: desk, paths: 512, seed: 1 }, INLINE)];
  const smile = [0.24, 0.2, 0.17].map((volatility, i) => ({
    product: { type: "european", right: "call", strike: 85 + 15 * i, maturity: 1 },
    volatility,
  }));
  yield [
    "calibrate",
    () => w.calibrate({ model: { type: "heston", ...models.heston.example }, fit: ["v0", "rho"], quotes: smile }),
  ];
  yield [
    "price with measureBias",
    async () => {
      const model = { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
      const product = { type: "american", right: "put", strike: 100, maturity: 1, exercises: 4 };
      const { upperBound, stepBias } = await w.price(
        { model, product, steps: 2, paths: 1000, seed: 1, measureBias: true },
        INLINE,
      );
      return [upperBound.value, upperBound.stdError, stepBias.value, stepBias.stdError];
    },
  ];
  yield ["price on workers", () => w.price({ ...asian, driftShift: "auto", tolerance: 0.02 }, { workers: 2 })];
  yield [
    "sample on workers",
    () =>
      w
        .sample({ from: pinnedSamplers.tdr(w), size: 70_000, seed: 1 }, { workers: 2 })
        .then(({ values }) => values.subarray(-99)),
  ];
  yield [
    "estimate with a script",
    () =>
      w.estimate(
        {
          script: `x = 1; n ~ poisson(3)
            for rate in rates { z ~ normal(rate, 0.1); x = x * exp(z); record path = x }
            for i in 1..n { g ~ gamma(i); b ~ binomial(n, 0.9^i); if b < 1 { break }; x = x + g }
            output x = x; output large = x if x > 2`,
          data: { rates: [0.01, 0.02] },
          samples: 1000,
          seed: 1,
        },
        INLINE,
      ),
  ];
  const walk =
    "x ~ normal(m, 1); for i in 1..3 { e ~ exponential(1); x = x + e; record path = x }; output x = x; output high = x if x > 4";
  for (const rankInputs of ["spearman", "sobol"]) {
    const job = {
      script: walk,
      scenarios: [{ m: 0 }, { m: 0.1 }],
      quantiles: [0.1],
      histogram: { bins: 3 },
      rankInputs,
    };
    const sampling = rankInputs === "sobol" ? "sobol" : "antithetic";
    yield [`estimate ranked by ${rankInputs}`, () => w.estimate({ ...job, sampling, samples: 4096, seed: 1 }, INLINE)];
  }
  yield [
    "estimate",
    () =>
      w.estimate(
        {
          inputs: { x: w.normal(), y: w.exponential() },
          value: "sin(x) * y^1.5",
          quantiles: [0.9],
          samples: 5000,
          seed: 1,
        },
        INLINE,
      ),
  ];
}

export async function pinnedResults(w) {
  const results = {};
  for (const [name, compute] of cases(w)) results[name] = digest(await compute());
  return results;
}
