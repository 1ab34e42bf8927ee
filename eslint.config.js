import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// A folder of src/ imports only from the tiers above its own.
const TIERS = [
  ["support"],
  ["simd"],
  ["geometry", "formats"],
  ["model"],
  ["parallel"],
  ["analysis"],
  ["ensemble", "benchmark"],
  ["cli"],
];
const FOLDERS = [...TIERS.flat(), "display"];

function mayImport(folder, allowed) {
  const banned = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const pattern = {
    regex: `^(\\.\\./)+(${banned.join("|")})/`,
    message: "Imports run one way: see docs/architecture.md.",
  };
  return {
    files: [`src/${folder}/**`],
    rules: banned.length ? { "no-restricted-imports": ["error", { patterns: [pattern] }] } : {},
  };
}

const oneWayImports = TIERS.flatMap((tier, level) => {
  const lower = TIERS.slice(0, level).flat();
  return tier.map((folder) => mayImport(folder, lower.includes("geometry") ? [...lower, "display"] : lower));
});

export default defineConfig(
  { ignores: ["dist", "out", ".venv*"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/**"], languageOptions: { globals: globals.mocha } },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strict],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  ...oneWayImports,
  mayImport("display", ["support"]),
);
