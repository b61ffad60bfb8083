// The distinct models of a book. Trades with equal models end up with one spec object, so that everything after this
// can tell models apart by identity.
import type { ModelSpec } from "../models/models.js";
import { ContentMap } from "./content-map.js";
import { checkModel } from "./path-plan.js";

/** Models as the user wrote them are remembered only to spare the check, so a streamed book need not keep them all. */
const MOST_REMEMBERED = 4096;

/** A checked spec with its defaults, and its place among the book's models. */
interface ListedModel {
  spec: ModelSpec;
  index: number;
}

export class ModelTable {
  private readonly specs = new ContentMap<ListedModel>();
  private byContents = new ContentMap<ListedModel>();
  private byObject = new Map<unknown, ListedModel>();

  /** The book's one entry for this model. Throws if the model is wrong. */
  intern(model: unknown): ListedModel {
    let listed = this.byObject.get(model);
    if (listed) return listed;
    if (this.byObject.size === MOST_REMEMBERED) this.byObject = new Map();
    if (this.byContents.size === MOST_REMEMBERED) this.byContents = new ContentMap();
    listed = this.byContents.obtain(model, () => {
      // Two ways of writing a model can still be one once the defaults are in.
      const checked = checkModel(model);
      return this.specs.obtain(checked, () => ({ spec: checked, index: this.specs.size }));
    });
    this.byObject.set(model, listed);
    return listed;
  }
}
