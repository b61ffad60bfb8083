export const job = { parameters: { rate: 0.3 }, quantiles: [0.9], replications: 300, seed: 1 };
