import { basename } from 'node:path';
import { builtinJob } from '../algorithms/catalog';
import { checkView } from '../shared/views/drawings';
import { UsageError } from '../shared/errors';
import type { JobSpec } from '../shared/rpc/generated/superstep/v1/JobSpec';
import type { FileInput, GraphJobRequest, JobRequest } from './api';
import { bundleJob } from './bundle';
import type { OwnCluster } from './cluster-client';
import type { Connection } from './connection';
import { fileSources, isFileInput } from './files';
import { InMemoryGraph, type Rows } from './in-memory';
import { upload, type UploadSource } from './upload';

/** Uploads what the workers cannot read by themselves, and says the rest of a well-formed request in the wire's terms. */
export async function jobSpec(
  given: JobRequest | GraphJobRequest,
  connection: Connection,
  own?: OwnCluster,
): Promise<JobSpec> {
  // The master refuses options for files on a named graph.
  const request: JobRequest & { graph?: string } = {
    ...given,
    edges: (given as JobRequest).edges ?? { files: [] },
  };
  const { algorithm, jobFile, trace, output, signal } = request;
  const params = paramsOf(request);
  if (algorithm !== undefined) builtinJob(algorithm, params);
  if (algorithm !== undefined && request.view) checkView(request.view, algorithm, params);
  if (own && request.workers !== undefined && request.workers > own.workers) {
    throw new UsageError(`the job asks for ${request.workers} workers, but local() started ${own.workers}`);
  }

  // Every mistake that can be found here is found before the first byte is sent.
  const bundle = jobFile === undefined ? undefined : await bundleJob(jobFile);
  const memory = new InMemoryGraph();
  const sourcesOf = async <Row>(
    input: FileInput | Rows<Row>,
    toFile: (rows: Rows<Row>) => UploadSource,
  ): Promise<(string | UploadSource)[]> =>
    isFileInput(input) ? fileSources(input, own?.localDir) : [toFile(input)];
  const edges = await sourcesOf(request.edges, (rows) => memory.edgeFile(rows, request.edgeRecord));
  const vertices = await sourcesOf(request.vertices ?? { files: [] }, (rows) => memory.vertexFile(rows));

  const locate = async (sources: (string | UploadSource)[]): Promise<string[]> => {
    const locations = [];
    for (const source of sources) {
      locations.push(typeof source === 'string' ? source : await upload(connection, source, signal));
    }
    return locations;
  };
  const name = algorithm ?? basename(jobFile);
  const program = bundle
    ? { jobFile: await upload(connection, { name, read: () => [bundle], repeatable: true }, signal) }
    : { algorithm };
  const edgeLocations = await locate(edges);
  const vertexLocations = await locate(vertices);
  return {
    name: request.name ?? name,
    ...program,
    params,
    input: {
      graph: request.graph,
      edges: edgeLocations,
      // An empty vertex file is taken for a mistake, but an empty list is none.
      vertices: memory.hasNoVertices ? [] : vertexLocations,
      undirected: request.undirected,
      ...layoutOf(request),
      encoding: request.encoding,
      idType: memory.hasStringIds ? 'string' : request.idType,
      header: request.header,
      edgeRecord: request.edgeRecord,
      member: request.member,
      vertexMember: request.vertexMember,
      minWeight: request.minWeight,
      simple: request.simple,
      skipBadRows: request.skipBadRows,
    },
    saveAs: request.saveAs,
    replace: request.replace,
    columns: request.columns,
    sort: request.sort,
    view: request.view,
    output: output && {
      location: output.location,
      format: output.format,
      noFormulaGuard: output.formulaGuard === false,
    },
    // Otherwise a local job would start on whichever of its workers joined first.
    workers: request.workers ?? own?.workers,
    partitions: request.partitions,
    partitionStrategy: request.partitionStrategy,
    checkpointEvery: request.checkpointEvery,
    timeoutSeconds: request.timeoutSeconds,
    trace: Boolean(trace),
    traceVertices: Array.isArray(trace) ? trace.map(String) : [],
    check: request.check,
  };
}

function layoutOf({ edges, src, dst, weight, inputFormat }: JobRequest) {
  // The ends are named so that no further field of an edge is taken for one.
  if (!isFileInput(edges)) return { src: 'src', dst: 'dst', weight: weight?.toString(), format: 'jsonl' };
  return { src: src?.toString(), dst: dst?.toString(), weight: weight?.toString(), format: inputFormat };
}

function paramsOf({ params = {} }: JobRequest): Record<string, string> {
  const given = Object.entries(params).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}
