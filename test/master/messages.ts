// Proto messages with the defaults that decoding would fill in.
import type { Arrive, JobSpec, Register } from '../../master/messages';

export function specOf(fields: Partial<JobSpec> = {}): JobSpec {
  const input = { edges: ['data://edges.csv'], vertices: [] } as unknown as JobSpec['input'];
  return {
    name: 'wcc',
    algorithm: 'wcc',
    params: {},
    input,
    output: null,
    workers: 0,
    partitions: 0,
    checkpointEvery: 0,
    timeoutSeconds: 0,
    trace: false,
    traceVertices: [],
    check: false,
    partitionStrategy: '',
    ...fields,
  };
}

export function registerOf(worker: string, memoryBudgetBytes = 1000, threads = 1): Register {
  const threadBudgetBytes = memoryBudgetBytes / threads;
  return { worker, daemon: worker, host: 'host', memoryBudgetBytes, threads, threadBudgetBytes, release: '' };
}

const BARRIER_DEFAULTS = {
  opened: { inputFingerprint: 'unchanged' },
  loaded: { vertices: 0, edges: 0, mirrors: 0 },
  superstep: {
    run: 0,
    superstep: 0,
    activeMessages: 1,
    awake: 0,
    last: false,
    time: null,
    aggregatorsJson: '',
  },
  action: {},
  saved: { blobs: [], manifests: [], bytesWritten: 0 },
  computed: {},
  finished: {
    result: { columns: ['id', 'value'], rows: 0, idType: 'number' },
    blobs: [],
    stoppedBy: 'converged',
  },
};

export type BarrierKind = keyof typeof BARRIER_DEFAULTS;

export function arrivalOf(sequence: number, barrier: BarrierKind, fields = {}, unsavedBytes = 0): Arrive {
  return {
    sequence,
    unsavedBytes,
    passedAfterMs: 0,
    barrier,
    [barrier]: { ...BARRIER_DEFAULTS[barrier], ...fields },
  };
}
