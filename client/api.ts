import type { BuiltinName, BuiltinParams, BuiltinRow } from '../algorithms/signatures';
import type { PartitionStrategy } from '../shared/api/graph';
import type { VertexRecord } from '../shared/api/job';
import type { IdType, VertexId } from '../shared/ids';
import type { InputFormat } from '../shared/input-formats';
import type { VertexRow } from './rows';
import type { JobEvent, JobReport, JobStatus, NamedGraph, WorkerStatus } from './status';

/** Runs jobs on a cluster. Every failure is a `SuperstepError`, except what the caller's own iterable throws. */
export interface Client {
  /** Submits a job and waits until it has succeeded. Aborting cancels the job. */
  run: Submit;
  /** Uploads what the job needs and queues it, without waiting for it. */
  submit: Submit;
  /** A job that was submitted earlier, by any client. */
  job(id: string): Job;
  /** Newest first. Default `limit`: 100. */
  jobs(options?: Abortable & { limit?: number }): Promise<JobStatus[]>;
  workers(options?: Abortable): Promise<WorkerStatus[]>;
  /** Reads a graph once, and keeps it under a name for the option `graph`. Aborting cancels it. */
  load(name: string, options: LoadOptions): Promise<NamedGraph>;
  /** In the order of their names. */
  graphs(options?: Abortable): Promise<NamedGraph[]>;
  /** Jobs that were submitted with the graph go on. */
  drop(name: string, options?: Abortable): Promise<void>;
  /** Disconnects. Jobs on a cluster go on; a local cluster stops and removes its files. */
  close(): Promise<void>;
}

interface Submit {
  /** A built-in, whose name and parameters decide the type of its rows. */
  <Name extends BuiltinName, const Params extends BuiltinParams<Name> = never>(
    request: OnAnyGraph & {
      algorithm: Name;
      params?: Params;
      jobFile?: undefined;
      columns?: false;
      saveAs?: undefined;
    },
  ): Promise<Job<BuiltinRow<Name, [Params] extends [never] ? unknown : Params>>>;
  /** Any other request. You may name the type of its rows; `JobRow` gives that of a job file. */
  <Row = VertexRow>(request: JobRequest | GraphJobRequest): Promise<Job<Row>>;
}

/** A submitted job. Aborting one of these calls ends the call, not the job. */
export interface Job<OwnRow = VertexRow> {
  readonly id: string;
  status(options?: Abortable): Promise<JobStatus>;
  /** What has happened so far, then what happens next. The last event is the job's final status. */
  events(options?: Abortable): AsyncIterable<JobEvent>;
  /** Waits for the job's end, and throws its error unless it succeeded. */
  wait(options?: Abortable): Promise<JobStatus>;
  /** Waits like `wait`, then streams the result. A row has a field for each column. */
  rows<Row = OwnRow>(options?: Abortable): AsyncIterable<Row>;
  /** All of `rows`, in memory. */
  collect<Row = OwnRow>(options?: Abortable): Promise<Row[]>;
  /** Waits like `wait`, then gives what the command's `--report` writes. */
  report(options?: Abortable): Promise<JobReport>;
  /** A job that has already ended stays as it is. */
  cancel(options?: Abortable): Promise<JobStatus>;
}

export interface Abortable {
  /** Aborting makes the call throw a `CancelledError`. */
  signal?: AbortSignal;
}

/** A path (file, folder or glob; plain, `data://` or `s3://`), several paths, or the bytes of one file. */
export type FileInput =
  string | { files: readonly string[] } | { name: string; stream: AsyncIterable<Uint8Array> };

/** A `bigint` id is read as its digits would be in a file. One `string` id makes all ids strings. */
export type InputId = VertexId | bigint;

/** Further fields need `edgeRecord`. */
export type InputEdge =
  | readonly [src: InputId, dst: InputId, weight?: number]
  | { src: InputId; dst: InputId; weight?: number }
  | { src: InputId; dst: InputId; [field: string]: VertexRecord[string] | InputId };

/** An id, or an id with the fields of the vertex's record. */
export type InputVertex = InputId | { id: InputId; [field: string]: VertexRecord[string] | InputId };

type Program =
  | { /** A built-in, such as `'pagerank'`. */ algorithm: string; jobFile?: undefined }
  | { /** A `.ts` or `.js` module that exports a job. */ jobFile: string; algorithm?: undefined };

export type JobRequest = JobOptions & Program;

/** A job on a named graph. */
export type GraphJobRequest = Omit<JobOptions, keyof InputOptions> & Program & { graph: string };

type OnAnyGraph = Omit<JobOptions, 'params' | keyof InputOptions> & (InputOptions | { graph: string });

/** Write `satisfies BuiltinRequest` after a request to have a misspelt name or a wrong parameter refused. */
export type BuiltinRequest = OnAnyGraph &
  {
    [Name in BuiltinName]: { algorithm: Name } & (Record<never, never> extends BuiltinParams<Name>
      ? { params?: BuiltinParams<Name> }
      : { params: BuiltinParams<Name> });
  }[BuiltinName];

export type LoadOptions = InputOptions &
  Pick<JobOptions, 'replace' | 'workers' | 'partitions' | 'partitionStrategy' | 'timeoutSeconds' | 'signal'>;

/** Where a graph is, and how to read it. */
export interface InputOptions {
  edges: FileInput | Iterable<InputEdge> | AsyncIterable<InputEdge>;
  /** Adds records to vertices, and vertices that have no edge. */
  vertices?: FileInput | Iterable<InputVertex> | AsyncIterable<InputVertex>;

  /** Adds the reverse of each edge. */
  undirected?: boolean;
  /** Columns of the edge file, each a header name or a number from 1. Default: detected. */
  src?: string | number;
  dst?: string | number;
  /** The same, or `'none'` to read the graph without weights. */
  weight?: string | number;
  /** Drops lighter edges. Their ends stay vertices. */
  minWeight?: number;
  /** Drops loops, and keeps only the lightest of parallel edges. */
  simple?: boolean;
  /** Leaves out the rows of a file that cannot be read or that lack an end, with a warning. */
  skipBadRows?: boolean;
  /** Whether the edge file starts with a header. Default: detected. */
  header?: boolean;
  /** Makes each edge's `attr` a record of its further columns. */
  edgeRecord?: boolean;
  /** The file of an archive, or the sheet of a workbook, that has the edges: a name, a folder or a glob. */
  member?: string;
  /** The same for `vertices`. */
  vertexMember?: string;
  inputFormat?: InputFormat;
  /** Of the files. Edges and vertices in memory need none. Default: detected. */
  encoding?: string;
  idType?: 'auto' | Extract<IdType, 'string'>;
}

export interface JobOptions extends InputOptions, Abortable {
  /** The job gets each value as a string. A list of ids is joined by commas. */
  params?: Readonly<Record<string, string | number | bigint | boolean | readonly InputId[]>>;
  /** Shown in listings. Default: the algorithm or the job file's name. */
  name?: string;
  /** Keeps the graph that the job returns under this name. The job's one row then gives its size. */
  saveAs?: string;
  /** Lets a graph that is saved take the place of one that has the name. */
  replace?: boolean;

  /** Makes each field of a record value a column of its own, in place of `value`. */
  columns?: boolean;
  /** Orders the rows by their values, highest first. */
  sort?: boolean;
  /** @internal For the command, which makes a picture or a graph file of the rows that this gives. */
  view?: 'picture' | 'graph';
  /** Has the workers write part files to a `data://` or `s3://` folder; the job then has no rows to read. */
  output?: {
    location: string;
    format?: 'csv' | 'tsv' | 'jsonl' | 'parquet' | 'arrow' | 'text';
    formulaGuard?: boolean;
  };

  /** The job waits for this many workers and uses no more. Default: all that are there. */
  workers?: number;
  /** Default: one for each thread, or as many as the named graph has. */
  partitions?: number;
  partitionStrategy?: PartitionStrategy;
  /** Supersteps between checkpoints. Default: timed by their measured cost. */
  checkpointEvery?: number;
  /** Counted from the submit. Default: none. */
  timeoutSeconds?: number;
  /** Reports each vprog, message and merge as events: of all vertices, or of those listed. */
  trace?: boolean | readonly InputId[];
  /** Samples the run for a `mergeMsg` that depends on order and a `sendMsg` that changes its inputs. */
  check?: boolean;
  /** Submits that share a request id make one job; another job under it is refused. Default: a new one. */
  requestId?: string;
}

export interface ConnectOptions {
  /** Default: `SUPERSTEP_TOKEN`, or else the token file that a master on this machine made. */
  token?: string;
  /** `true` trusts the system's authorities. The certificates and the key are PEM text. */
  tls?: boolean | { ca?: string; cert?: string; key?: string; serverName?: string };
  /** How long a call looks for a leading master. Default: 10 s at first, 120 s once one has answered. */
  reconnectTimeoutMs?: number;
}

export interface LocalOptions {
  /** Processes that talk gRPC. Default: 1. */
  workers?: number;
  /** For each worker. Default: one for each core, or 1 if `workers` is given. */
  threads?: number;
  /** A Redis URL for checkpoints and results. Default: a temporary folder. */
  redis?: string;
  /** The folder that `data://` stands for. */
  dataDir?: string;
  /** For each worker. Default: a share of the machine's memory. */
  memoryBudgetBytes?: number;
}
