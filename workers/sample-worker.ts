// A worker for `sample` alone.
import { sampleDefinition } from "../src/simulation/sample/sample-job.js";
import { serve } from "./serve.js";

serve([sampleDefinition]);
