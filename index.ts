// Writing jobs.
export { defineJob, type JobFunction, type Params, type VertexRecord } from './shared/api/job';
export type {
  Adjacency,
  BlockOptions,
  BlockStep,
  Column,
  EdgeBlock,
  EdgeLayout,
  GraphShare,
} from './shared/api/blocks';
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
  NoAggregators,
  PregelOptions,
  RunOptions,
  RunSummary,
  SendMsg,
  StoppedBy,
  SuperstepContext,
  SuperstepSummary,
  VertexContext,
} from './shared/api/pregel';
export type { CollectOptions, Edge, EdgeSet, Triplet, VertexSet, VertexTable } from './shared/api/sets';
export { buildGraph, type Key, type SortKey, type Table } from './shared/api/table';
export type { FindOptions, Match, MatchedVertex } from './shared/api/pattern';
export type { IdComparator, IdType, VertexId } from './shared/ids';
export * from './algorithms';

// Running them.
export { connect } from './client/connect';
export { local } from './cli/local';
export type {
  Abortable,
  BuiltinRequest,
  Client,
  ConnectOptions,
  FileInput,
  GraphJobRequest,
  InputEdge,
  InputId,
  InputVertex,
  Job,
  JobOptions,
  JobRequest,
  LoadOptions,
  LocalOptions,
} from './client/api';
export type { JobRow, VertexRow } from './client/rows';
export type {
  CheckpointReport,
  JobEvent,
  JobReport,
  JobState,
  JobStatus,
  MoveReport,
  NamedGraph,
  RecoveryReport,
  RunReport,
  SuperstepReport,
  TraceStep,
  WorkerStatus,
} from './client/status';

export {
  CancelledError,
  ClusterError,
  type FailureKind,
  InputError,
  JobError,
  SuperstepError,
  TimeoutError,
  UsageError,
} from './shared/errors';
