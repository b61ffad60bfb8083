// The worker for every kind of job.
import { JOB_KINDS } from "./kinds.js";
import { serve } from "./serve.js";

serve(JOB_KINDS);
