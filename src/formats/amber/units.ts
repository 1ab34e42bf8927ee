/** Amber's unit of time is 1/20.455 ps. */
export const VELOCITY_SCALE = 20.455;
