import type { Progress__Output as Progress } from './rpc/generated/superstep/v1/Progress';

/** Adds up the shares that have reached the phase. */
export function totalProgress(shares: Iterable<Progress>, phase: string): Progress {
  const sum = { phase, done: 0, total: 0 };
  for (const share of shares) {
    if (share.phase !== phase) continue;
    sum.done += share.done;
    sum.total += share.total;
  }
  return sum;
}
