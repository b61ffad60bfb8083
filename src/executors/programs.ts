// The workers that are embedded as text. A job names the one that it needs, so a bundler drops the others, and the text
// is loaded only when a thread is first started.

export interface WorkerProgram {
  load(): Promise<{ SOURCE: string }>;
  /** Whether it knows every kind of job. */
  complete: boolean;
  /** Its text, once that is loaded. */
  source?: string;
}
