// Writing jobs.
export { defineJob, type JobFunction, type Params, type VertexRecord } from './shared/api/job';
export type {
  ComputedGraph,
  Graph,
  NeighborDirection,
  PartitionStrategy,
  TripletFields,
} from './shared/api/graph';
export type {
  Aggregator,
  ComputeOptions,
  ComputeVertex,
  EdgeContext,
  EdgeDirection,
  MergeMsg,
  PregelOptions,
  RunSummary,
  SendMsg,
  StoppedBy,
  SuperstepContext,
  SuperstepSummary,
  VertexContext,
} from './shared/api/pregel';
export type { CollectOptions, Edge, EdgeSet, Triplet, VertexSet, VertexTable } from './shared/api/sets';
export type { IdType, VertexId } from './shared/ids';
export * from './algorithms';

// Running them.
export { connect } from './client/connect';
export { local } from './cli/local';
export type {
  Client,
  ConnectOptions,
  FileInput,
  InputEdge,
  InputVertex,
  Job,
  JobOptions,
  JobRequest,
  LocalOptions,
  VertexRow,
} from './client/api';
export type { JobEvent, JobReport, JobState, JobStatus, TraceStep, WorkerStatus } from './client/status';

export {
  CancelledError,
  ClusterError,
  InputError,
  JobError,
  SuperstepError,
  TimeoutError,
  UsageError,
} from './shared/errors';
