import type { Superstep } from './history';

export const PHASES = ['compute', 'exchange', 'waiting'] as const;

/** Below this ratio, or this much extra time, a difference between workers is noise. */
const SKEW_RATIO = 1.5;
const SKEW_MS = 200;

export type WorkerTotal = Superstep['workers'][number] & {
  /** What the other workers computed on average, in the supersteps that this one took part in. */
  peerComputeMs: number;
};

/** Sums, but for memory, which is the peak. */
export function totalsByWorker(supersteps: Superstep[]): WorkerTotal[] {
  const totals = new Map<string, WorkerTotal>();
  for (const { workers } of supersteps) {
    const allComputeMs = workers.reduce((sum, { computeMs }) => sum + computeMs, 0);
    for (const share of workers) {
      const peerComputeMs =
        workers.length > 1 ? (allComputeMs - share.computeMs) / (workers.length - 1) : share.computeMs;
      const total = totals.get(share.worker);
      if (!total) {
        totals.set(share.worker, { ...share, peerComputeMs });
        continue;
      }
      total.computeMs += share.computeMs;
      total.exchangeMs += share.exchangeMs;
      total.waitingMs += share.waitingMs;
      total.bytesSent += share.bytesSent;
      total.peerComputeMs += peerComputeMs;
      total.memoryBytes = Math.max(total.memoryBytes, share.memoryBytes);
    }
  }
  return [...totals.keys()].sort().map((worker) => totals.get(worker)!);
}

/** The worker that holds the others up, if one does. */
export function skewOf(totals: WorkerTotal[]): { worker: string; ratio: number } | undefined {
  return totals
    .filter(({ computeMs, peerComputeMs }) => peerComputeMs > 0 && computeMs - peerComputeMs >= SKEW_MS)
    .map(({ worker, computeMs, peerComputeMs }) => ({ worker, ratio: computeMs / peerComputeMs }))
    .filter(({ ratio }) => ratio >= SKEW_RATIO)
    .sort((a, b) => b.ratio - a.ratio)[0];
}
