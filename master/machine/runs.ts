import type { Run } from '../messages';

const FIRST_RUNS = 100;
const MOST_RUNS = 200;
const LONGEST_REASON = 500;

/**
 * Adds one thread's word on a run to a job's list. A run is slow if it was so on any thread. A job may have thousands
 * of runs, so a late one is listed only for a new reason. Returns the same list if there is nothing to add.
 */
export function withRun(runs: Run[], said: Run): Run[] {
  const ended = { ...said, reason: said.reason.slice(0, LONGEST_REASON) };
  const listed = runs.findIndex(({ run }) => run === ended.run);
  if (listed >= 0) return runs[listed].reason || !ended.reason ? runs : runs.with(listed, ended);
  const isNews = ended.reason !== '' && runs.every(({ reason }) => reason !== ended.reason);
  return ended.run < FIRST_RUNS || (isNews && runs.length < MOST_RUNS) ? [...runs, ended] : runs;
}
