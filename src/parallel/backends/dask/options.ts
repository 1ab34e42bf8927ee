/** Paths of PEM files. */
export interface DaskCertificates {
  readonly caFile: string;
  readonly cert: string;
  /** Unless `cert` holds it. */
  readonly key?: string;
}

export interface DaskOptions {
  /** A Python that has Dask, on this machine. Default: `PMDA_PYTHON`, else `python3` on the PATH. */
  readonly python?: string;
  /** Node on the workers. Default: the path of this Node, else `node` on their PATH. */
  readonly node?: string;
  /** The folder of the pmda package on the workers. Default: where it is here. */
  readonly pmda?: string;
  /** Seconds to wait for the scheduler to accept a connection. Default: 10. */
  readonly timeout?: number;
}

export interface DaskConnectOptions extends DaskOptions {
  /** Default: Dask's own TLS settings. */
  readonly security?: DaskCertificates;
}

export interface DaskLocalOptions extends DaskOptions {
  /** Default: the cores that this process may use, divided by `threadsPerWorker`. */
  readonly workers?: number;
  /** Default: 1. */
  readonly threadsPerWorker?: number;
  /** True makes temporary TLS credentials. Default: Dask's own TLS settings. */
  readonly security?: boolean | DaskCertificates;
}

/** Options that are not listed go to dask-jobqueue's `SLURMCluster`, from camelCase or as they are. */
export interface DaskSlurmOptions extends DaskOptions {
  /** Of each job. A block runs on each core. */
  readonly cores?: number;
  /** Of each job, such as `"16GB"`. */
  readonly memory?: string;
  /** How many jobs to submit. Default: 1. */
  readonly jobs?: number;
  /** Instead of `jobs`: Dask submits and cancels jobs as the work needs them. */
  readonly adapt?: { readonly minimumJobs?: number; readonly maximumJobs: number };
  /** The network, such as `"ib0"`, on which this machine and the compute nodes reach each other. */
  readonly interface?: string;
  /** The name or address at which compute nodes reach this machine. */
  readonly host?: string;
  /** False turns TLS off. Default: Dask's own TLS settings if it has any, else temporary credentials. */
  readonly security?: boolean | DaskCertificates;
  /** Python on the compute nodes. Default: the path of `python`. */
  readonly workerPython?: string;
  readonly queue?: string;
  readonly account?: string;
  readonly walltime?: string;
  /** Shell lines to run before the workers start, such as `"module load nodejs"`. */
  readonly jobScriptPrologue?: readonly string[];
  readonly [option: string]: unknown;
}
