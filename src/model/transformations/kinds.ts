import { AutoimagedSource } from "./autoimage.js";
import { FittedSource } from "./fit.js";
import { JoinedSource } from "./joined-source.js";
import { UnjumpedSource } from "./no-jump.js";
import { EditedSource } from "./own-function.js";
import type { SourceKind } from "./transformed-source.js";
import { CentredSource, TranslatedSource } from "./translate.js";
import { WrappedAtoms, WrappedCompounds } from "./wrap.js";

/** A step travels to workers as its place in this list. Finding a class's module instead takes the debugger 50 ms. */
export const SOURCE_KINDS = [
  AutoimagedSource,
  CentredSource,
  EditedSource,
  FittedSource,
  JoinedSource,
  TranslatedSource,
  UnjumpedSource,
  WrappedAtoms,
  WrappedCompounds,
] as readonly unknown[] as readonly SourceKind[];
