import type { AtomGroup } from "../atom-group.js";
import { GroupLinks } from "./group-links.js";

/** Whether a molecule of the group is split across the cell's faces in the current frame, whose positions are `xyz`. */
export function isSplit(group: AtomGroup, xyz: Float32Array = group.readPositions()): boolean {
  const { trajectory } = group.universe;
  const cell = trajectory.plainCell;
  return cell !== null && GroupLinks.of(group).isSplit(xyz, cell, (spans) => trajectory.vectors("positions", spans));
}

/** The same of a reference for `mobile`. Bare positions are judged by the cell of the current frame. */
export function isSplitReference(mobile: AtomGroup, reference: AtomGroup | ArrayLike<number>): boolean {
  if ("universe" in reference) return isSplit(reference);
  const { trajectory } = mobile.universe;
  const cell = trajectory.length ? trajectory.current.cell : null;
  return cell !== null && GroupLinks.of(mobile).isSplit(reference, cell);
}

/** It names no frame, so that all blocks of a run give the same words and the user sees them once. */
export function splitWarning(user: string, where: "frames" | "reference"): string {
  const place = where === "frames" ? "in some or all of the frames" : "in the reference";
  return (
    `${user}: a molecule is split across the cell's faces ${place}, so the result is not that of the whole molecule. ` +
    "Select the atoms from u.transform(makeWhole(group)) instead."
  );
}
