// A worker that only prices, so that a page that only prices loads no samplers.
import { priceDefinition } from "../src/finance/pricing/price-job.js";
import { serve } from "./serve.js";

serve([priceDefinition]);
