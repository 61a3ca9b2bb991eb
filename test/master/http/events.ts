/* Builders of what a master reports, with the proto's defaults. */

export const jobOf = (fields = {}) => ({
  id: 'j1',
  name: 'secret-name',
  state: 'JOB_STATE_RUNNING',
  recoveries: [],
  moves: [],
  failure: null,
  ...fields,
});

export const job = (fields = {}) => ({ event: 'job', job: jobOf(fields) });

export const share = (worker, fields = {}) => ({
  worker,
  ...{ computeMs: 0, exchangeMs: 0, waitingMs: 0, bytesSent: 0, memoryBytes: 0 },
  ...fields,
});

export const superstep = (number, fields = {}) => ({
  event: 'superstep',
  superstep: {
    ...{
      run: 0,
      superstep: number,
      activeMessages: 0,
      ms: 0,
      bytesSent: 0,
      workers: [],
      aggregatorsJson: '',
    },
    ...fields,
  },
});

export const recovery = (fields = {}) => ({
  event: 'recovery',
  recovery: { failedAt: 0, resumedFrom: 0, reason: '', run: 0, atMs: 1, ms: 0, ...fields },
});

export const trace = (number, steps, fields = {}) => ({
  event: 'trace',
  trace: {
    ...{ run: 0, superstep: number, dropped: 0 },
    steps: steps.map((step) => ({
      vertex: '',
      src: '',
      dst: '',
      before: '',
      message: '',
      after: '',
      ...step,
    })),
    ...fields,
  },
});
