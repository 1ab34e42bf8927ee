import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { PATIENCE_MS, ROOT, useFolder } from "./installing.js";

describe("an install from a git URL", function () {
  this.timeout(PATIENCE_MS);
  const { folder, run, installLocally, installGlobally, runQuickStart } = useFolder();
  let url;

  // A repository of the working tree, so that what is not committed yet is tested too.
  before(async () => {
    const repository = folder("pmda.git");
    const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"].flatMap((each) => [
      "-c",
      each,
    ]);
    const git = (...args) => run(ROOT, "git", "--git-dir", repository, "--work-tree", ROOT, ...settings, ...args);
    await run(repository, "git", "init", "--bare");
    await git("add", "--all");
    await git("commit", "--quiet", "--message", "The working tree");
    url = `git+${pathToFileURL(repository)}`;
  });

  it("into a project runs the quick start", async () => {
    await runQuickStart(await installLocally(url), "project");
  });

  it("for all folders refuses to leave a dead link", async () => {
    await assert.rejects(installGlobally(url), /add --install-links/);
  });

  it("for all folders, with --install-links, runs the quick start", async () => {
    await runQuickStart(await installGlobally(url, "--install-links"), "empty");
  });
});
