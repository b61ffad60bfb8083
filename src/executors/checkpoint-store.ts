/** Where a job keeps its progress, as one piece of text. */
export interface CheckpointStore {
  /** The text that was saved last, or nothing if there is none yet. */
  load(): Promise<string | null | undefined> | string | null | undefined;
  /** Replaces the text. If it fails or is cut short, the old text must survive whole. */
  save(text: string): Promise<unknown> | void;
}

/** A store that its job has to itself until it is released. */
export interface FileStore extends CheckpointStore {
  release(): Promise<void>;
}
