import { pythonOf } from "../../parallel/backends/dask/requests.js";
import { ask, type Finding, missing, ok } from "./finding.js";

const PACKAGES = [
  { subject: "Dask", module: "distributed", use: "clusters", requirement: '"dask[distributed]"' },
  { subject: "dask-jobqueue", module: "dask_jobqueue", use: "DaskBackend.slurm", requirement: "dask-jobqueue" },
];

/** Of the Python that a DaskBackend would use. */
export async function checkDask(): Promise<Finding[]> {
  const python = pythonOf({});
  const { answer, failure } = await ask(
    python,
    "-c",
    "import sys; print(sys.version.split()[0], 'at', sys.executable)",
  );
  const packages = PACKAGES.map(async ({ subject, module, use, requirement }) => {
    const remedy = `For ${use}: ${python} -m pip install ${requirement}`;
    if (failure) return missing(subject, "needs Python", remedy);
    const version = await ask(python, "-c", `import ${module}; print(${module}.__version__)`);
    return version.failure ? missing(subject, version.failure, remedy) : ok(subject, version.answer);
  });
  const remedy = "For Jupyter and Dask: install Python from https://www.python.org, or name one in PMDA_PYTHON.";
  return [failure ? missing("Python", failure, remedy) : ok("Python", answer), ...(await Promise.all(packages))];
}
