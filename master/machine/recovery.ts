import type { Recovery } from '../messages';
import { START, type JobRecord } from './record';

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;

/** The first retry is immediate. Later ones wait, so that a short outage does not use them all up. */
export function retryPauseMs(failuresInARow: number): number {
  return failuresInARow === 0 ? 0 : Math.min(FIRST_PAUSE_MS * 2 ** (failuresInARow - 1), LONGEST_PAUSE_MS);
}

export function nextRecovery({ position, checkpoint }: JobRecord, reason: string, nowMs: number): Recovery {
  const { run, superstep } = checkpoint?.position ?? START;
  const failedAt = position.superstep + (position.midRun ? 1 : 0);
  return { failedAt, resumedFrom: superstep, run, reason, atMs: nowMs, ms: 0 };
}

/** Gives each recovery that was still under way its duration. Returns the same list if there was none. */
export function timedRecoveries(recoveries: Recovery[], nowMs: number): Recovery[] {
  if (recoveries.at(-1)?.ms !== 0) return recoveries;
  return recoveries.map((recovery) => ({
    ...recovery,
    ms: recovery.ms || Math.max(nowMs - recovery.atMs, 1),
  }));
}
