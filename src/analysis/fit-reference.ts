export * from "../model/fit-reference.js";
