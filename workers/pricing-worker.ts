// A worker that only prices, so that a page that only prices loads no samplers.
import { priceKind } from "../src/finance/pricing/price-kind.js";
import { serve } from "./serve.js";

serve([priceKind]);
