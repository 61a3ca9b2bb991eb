import type { Move, Recovery } from '../messages';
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

/** Gives each recovery or move that was still under way its duration. Returns the same list if there was none. */
export function timed<Pause extends Recovery | Move>(pauses: Pause[], nowMs: number): Pause[] {
  if (pauses.at(-1)?.ms !== 0) return pauses;
  return pauses.map((pause) => ({ ...pause, ms: pause.ms || Math.max(nowMs - pause.atMs, 1) }));
}
