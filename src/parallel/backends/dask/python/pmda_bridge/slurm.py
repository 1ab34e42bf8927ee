"""Starting a cluster in SLURM jobs, through dask-jobqueue."""

# Much of Dask has no annotations.
# mypy: disable-error-code="no-untyped-call, attr-defined"

import asyncio
import getpass
import math
import re
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import dask
from distributed import Security

from .clusters import LOOPBACK, Cluster, join, security_from
from .frames import Head, Problem

# SLURM's controller is shared, so it is asked less often the longer the wait is.
SHORTEST_PAUSE, LONGEST_PAUSE = 1.0, 30.0
SQUEUE_SECONDS = 20
LOG_LINES = 12


async def queued_jobs() -> dict[str, str] | None:
    """The state of each of the user's jobs, or None if SLURM does not say."""
    command = ["squeue", "--noheader", f"--user={getpass.getuser()}", "--format=%i|%T|%r"]
    try:
        process = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    except OSError:
        return None
    try:
        output, _ = await asyncio.wait_for(process.communicate(), SQUEUE_SECONDS)
    except asyncio.TimeoutError:
        return None
    finally:
        with suppress(ProcessLookupError):
            process.kill()
    if process.returncode:
        return None
    rows = (line.strip().split("|", 2) for line in output.decode(errors="replace").splitlines() if line.count("|") > 1)
    # The parts of a job array are 12_0, 12_[1-7] and so on.
    return {job.split("_")[0]: state.lower() + ("" if why == "None" else f" ({why})") for job, state, why in rows}


@dataclass
class SlurmCluster(Cluster):
    jobqueue: Any = None
    logs: Path = Path()
    is_adaptive: bool = False
    _submitted: set[str] = field(default_factory=set)
    _states: str = ""
    _pause: float = SHORTEST_PAUSE
    _look: asyncio.Task[None] | None = None

    async def waiting_for(self, threads: int) -> str | None:
        self._submitted.update(job.job_id for job in self.jobqueue.workers.values() if job.job_id)
        if threads >= self.expected or (threads and self.is_adaptive):
            self._pause, self._states = SHORTEST_PAUSE, ""
            return None
        if self._look is None or self._look.done():
            if self._look:
                self._look.result()
            self._look = asyncio.create_task(self._look_at_queue())
        lead = f"{threads} of {self.expected} workers" if threads else "waiting for SLURM"
        return f"{lead}; jobs: {self._states}" if self._states else lead

    async def _look_at_queue(self) -> None:
        submitted = set(self._submitted)
        queue = await queued_jobs() if self.jobqueue.worker_spec or not self.is_adaptive else None
        states = Counter(state for job, state in (queue or {}).items() if job in submitted)
        self._states = ", ".join(f"{count} {state}" for state, count in sorted(states.items()))
        if queue is not None and not states and not self.is_adaptive and not await self.client.nthreads():
            raise Problem(self._obituary())
        await asyncio.sleep(self._pause)
        self._pause = min(LONGEST_PAUSE, 1.3 * self._pause)

    def _obituary(self) -> str:
        jobs = sorted(self._submitted)
        text = f"The cluster has no workers, and its SLURM jobs ({', '.join(jobs)}) have ended. Start it again."
        for log in (log for job in jobs for log in self.logs.glob(f"*-{job}.err")):
            lines = log.read_text("utf8", "replace").splitlines()[-LOG_LINES:]
            return "\n".join([f"{text} The end of {log}:", *lines])
        return f"{text} Their logs belong in {self.logs}, which the compute nodes must be able to write to."


def configured(option: str, options: Head) -> Any:
    """An option of dask-jobqueue, as given or else from Dask's own settings."""
    section = options.get("config_name", "slurm")
    return options.get(option) or dask.config.get(f"jobqueue.{section}.{option}", None)


def jobqueue_options(request: Head, stack: AsyncExitStack) -> Head:
    options = dict(request["options"])
    # The dashboards have no password, even with TLS. What the user gives comes later, and so wins.
    extra = configured("worker_extra_args", options) or []
    options["worker_extra_args"] = ["--dashboard-address", f"{LOOPBACK}:0", *extra]
    scheduler = {"dashboard_address": f"{LOOPBACK}:0", **(configured("scheduler_options", options) or {})}
    if "host" in request:
        scheduler["host"] = request["host"]
    if not (configured("interface", options) or scheduler.get("host") or scheduler.get("interface")):
        raise Problem(
            'DaskBackend.slurm needs the option `interface` (such as "ib0") or `host`, '
            "to say where compute nodes can reach this machine."
        )
    security = request.get("security")
    if security is None and Security().tls_ca_file:
        options["security"] = Security(require_encryption=True)
    elif security is not False:
        options["security"] = security_from(security or True)
    folder = Path(request["folder"])
    folder.mkdir(parents=True, exist_ok=True)
    if not configured("shared_temp_directory", options):
        keys = options["shared_temp_directory"] = tempfile.mkdtemp(prefix="keys-", dir=folder)
        stack.callback(shutil.rmtree, keys, ignore_errors=True)
    options["log_directory"] = configured("log_directory", options) or str(folder / time.strftime("logs-%Y-%m-%d"))
    return {**options, "scheduler_options": scheduler}


async def slurm(stack: AsyncExitStack, request: Head) -> Cluster:
    try:
        from dask_jobqueue import SLURMCluster
    except ImportError as error:
        raise Problem(f"The Python at {sys.executable} has no dask-jobqueue ({error}). Install it with pip.") from None
    options = jobqueue_options(request, stack)
    if shutil.which("sbatch") is None:
        raise Problem("There is no `sbatch` on the PATH. DaskBackend.slurm must run where SLURM jobs can be submitted.")
    try:
        cluster: Any = SLURMCluster(**options, asynchronous=True)
    except ValueError as error:
        unknown = re.search(r"unexpected keyword argument '(\w+)'", str(error))
        reason = f'it has no option "{unknown[1]}".' if unknown else error
        raise Problem(f"dask-jobqueue's SLURMCluster refuses its options: {reason}") from None
    stack.push_async_callback(cluster.close)
    await cluster
    job = cluster._dummy_job
    client = await join(stack, cluster.scheduler_address, cluster.security, request["timeout"])
    jobs = math.ceil(request["nWorkers"] / job.worker_processes) if "nWorkers" in request else request["jobs"]
    if adapt := request.get("adapt"):
        jobs = adapt["maximumJobs"]
        cluster.adapt(minimum_jobs=adapt.get("minimumJobs", 0), maximum_jobs=jobs)
    else:
        cluster.scale(jobs=jobs)
        await cluster
    threads = jobs * job.worker_processes * job.worker_process_threads
    return SlurmCluster(client, threads, cluster.job_script(), cluster, Path(options["log_directory"]), bool(adapt))
