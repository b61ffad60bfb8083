export { swaptionVolatility, type SwaptionVolatilityOptions } from "./libor/swaption-volatility.js";
export type { ModelSpec } from "./models.js";
