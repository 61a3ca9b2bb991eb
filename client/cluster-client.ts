import { randomUUID } from 'node:crypto';
import { ClusterError } from '../shared/errors';
import type { IdType } from '../shared/ids';
import { checkGraphName } from '../shared/store/graph-register';
import type { ListGraphsResponse__Output } from '../shared/rpc/generated/superstep/v1/ListGraphsResponse';
import type { ListResponse__Output } from '../shared/rpc/generated/superstep/v1/ListResponse';
import type { SubmitResponse__Output } from '../shared/rpc/generated/superstep/v1/SubmitResponse';
import { onAbort, throwIfAborted } from './abort';
import type { Abortable, Client, GraphJobRequest, JobRequest, LoadOptions } from './api';
import { CANCEL_GRACE_MS, ClusterJob } from './cluster-job';
import type { Connection } from './connection';
import { statusOf } from './from-wire';
import { jobSpec } from './job-spec';
import { checkCallOptions, checkJobId, checkListOptions, checkRequest } from './options';
import type { JobStatus, NamedGraph, WorkerStatus } from './status';

/** A cluster inside this process, which lives as long as its client. */
export interface OwnCluster {
  workers: number;
  /** Its workers read plain paths in place, relative to this folder. */
  localDir: string;
  close(): Promise<void>;
}

export class ClusterClient implements Client {
  constructor(
    readonly connection: Connection,
    private readonly own?: OwnCluster,
  ) {}

  async run(request: JobRequest | GraphJobRequest): Promise<ClusterJob> {
    const job = await this.submit(request);
    try {
      await job.wait({ signal: request.signal });
    } catch (error) {
      if (request.signal?.aborted) await job.abandon();
      throw error;
    }
    return job;
  }

  async submit(request: JobRequest | GraphJobRequest): Promise<ClusterJob> {
    checkRequest(request);
    const { signal, requestId = randomUUID() } = request;
    const spec = await jobSpec(request, this.connection, this.own);
    throwIfAborted(signal);

    // A submit that is under way may have made a job, and only its answer tells which one to cancel.
    const patient = new AbortController();
    const stopListening = onAbort([signal], () => {
      setTimeout(() => patient.abort(signal!.reason), CANCEL_GRACE_MS).unref();
    });
    const response = await this.connection
      .call<SubmitResponse__Output>(({ service, metadata, prompt }, respond) => {
        throwIfAborted(signal);
        return service.submit({ spec, requestId }, metadata, prompt, respond);
      }, patient.signal)
      .finally(stopListening);
    const job = this.job(response.job!.id);
    if (signal?.aborted) await job.abandon();
    throwIfAborted(signal);
    return job;
  }

  job(id: string): ClusterJob {
    checkJobId(id);
    return new ClusterJob(this.connection, id);
  }

  async jobs(options: Abortable & { limit?: number } = {}): Promise<JobStatus[]> {
    checkListOptions(options);
    return (await this.list(options.limit, options.signal)).jobs.map(statusOf);
  }

  async workers(options: Abortable = {}): Promise<WorkerStatus[]> {
    checkCallOptions(options);
    return (await this.list(1, options.signal)).workers;
  }

  async load(name: string, options: LoadOptions): Promise<NamedGraph> {
    checkGraphName(name);
    await this.run({ ...options, algorithm: 'load', name: `load ${name}`, saveAs: name });
    const graph = (await this.graphs({ signal: options.signal })).find((each) => each.name === name);
    if (!graph) throw new ClusterError(`the graph "${name}" was gone as soon as it was loaded`);
    return graph;
  }

  async graphs(options: Abortable = {}): Promise<NamedGraph[]> {
    checkCallOptions(options);
    const { graphs } = await this.connection.call<ListGraphsResponse__Output>(
      ({ service, metadata, prompt }, respond) => service.listGraphs({}, metadata, prompt, respond),
      options.signal,
    );
    return graphs.map(({ savedAtMs, idType, ...rest }) => ({
      ...rest,
      idType: idType as IdType,
      savedAt: new Date(savedAtMs),
    }));
  }

  async drop(name: string, options: Abortable = {}): Promise<void> {
    checkGraphName(name);
    checkCallOptions(options);
    await this.connection.call(
      ({ service, metadata, prompt }, respond) => service.dropGraph({ name }, metadata, prompt, respond),
      options.signal,
    );
  }

  async close(): Promise<void> {
    this.connection.close();
    await this.own?.close();
  }

  private list(limit?: number, signal?: AbortSignal): Promise<ListResponse__Output> {
    return this.connection.call<ListResponse__Output>(
      ({ service, metadata, prompt }, respond) => service.list({ limit }, metadata, prompt, respond),
      signal,
    );
  }
}
