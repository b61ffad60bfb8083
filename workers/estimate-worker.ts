// A worker for `estimate` alone.
import { estimateDefinition } from "../src/simulation/estimate/estimate-job.js";
import { serve } from "./serve.js";

serve([estimateDefinition]);
