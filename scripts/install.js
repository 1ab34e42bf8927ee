// Installs the npm packages, unless node_modules already has what package-lock.json names.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
/** No package needs its install script: the native ones come built. */
const INSTALL = "npm install --no-save --include=dev --ignore-scripts --loglevel=warn";
/** npm hands the flags of a command such as `npm install --global` or `npm pack --dry-run` down to its scripts. */
const OUTER_FLAGS = /^npm_config_(global|location|prefix|dry_run|json|package_lock_only|allow_scripts)$/i;

/**
 * @param {string} lockfile
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(lockfile) {
  const url = new URL(lockfile, root);
  return existsSync(url) ? JSON.parse(readFileSync(url, "utf8")).packages : {};
}

const { _PACOTE_NO_PREPARE_: isFromGit, npm_config_global: global, npm_config_install_links: copies } = process.env;
if (isFromGit && global === "true" && copies !== "true") {
  // https://github.com/npm/cli/issues/4148
  console.error(
    "npm would install a link to a temporary folder. To install pmda globally from git, add --install-links.",
  );
  process.exit(1);
}

const installed = packagesIn("node_modules/.package-lock.json");
const isCurrent = Object.entries(packagesIn("package-lock.json")).every(
  ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
);
if (!isCurrent) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_FLAGS.test(name)));
  // Through a shell, as npm is a .cmd on Windows. To stderr, as `npm pack` prints the tarball's name on stdout.
  process.exitCode = spawnSync(INSTALL, { cwd: root, env, shell: true, stdio: ["inherit", 2, 2] }).status ?? 1;
}
