import { inspect } from "node:util";
import { VIEW, type View, viewText } from "./views.js";

/** Shows itself as its views: richly in a notebook, and as text in `console.log`. */
export abstract class Viewable {
  /** @internal */
  abstract views(): View[];

  /** @internal */
  [VIEW](): View[] {
    return this.views();
  }

  /** @internal */
  [inspect.custom](): string {
    return viewText(this.views());
  }
}
