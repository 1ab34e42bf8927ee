// The transformation flags, applied. Each step is loaded only if it is asked for.
import type { Universe } from "../../model/universe.js";
import type { SystemFlags } from "../shared-flags.js";
import { selectSome } from "./select.js";

/** All steps but the fit, which needs a reference that has been through these. */
export async function imaged(universe: Universe, flags: SystemFlags): Promise<Universe> {
  let u = universe;
  if (flags.whole) u = u.transform((await import("../../model/transformations/make-whole.js")).makeWhole());
  if (flags.noJump) u = u.transform((await import("../../model/transformations/no-jump.js")).noJump());
  if (flags.autoimage !== undefined) {
    const { autoimage } = await import("../../model/transformations/autoimage.js");
    u = u.transform(autoimage(flags.autoimage ? selectSome(u, flags.autoimage, "--autoimage") : undefined));
  }
  if (flags.centerOn !== undefined) {
    const { center } = await import("../../model/transformations/translate.js");
    u = u.transform(center(selectSome(u, flags.centerOn, "--center")));
  }
  if (flags.wrap) {
    const { wrap } = await import("../../model/transformations/wrap.js");
    u = u.transform(wrap(undefined, { compound: flags.wrap }));
  }
  return u;
}
