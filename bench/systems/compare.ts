import { say } from '../setup/cache';
import { checkAnswer } from './answers';
import { answerOf, timeCompute, timeFileToResults, type Limits, type Peer } from './peer';
import { runSuperstep } from './superstep';
import { repeat, titleOf, type Outcome, type Work } from './work';

export type SystemName = Peer['name'] | 'Superstep';

/** With `job`, Superstep does the work by that file in bench/jobs. */
export type ComparedWork = Work & { job?: string };

/** One piece of work, done by several systems in turn. */
export interface Comparison {
  work: Work['name'];
  title: string;
  graph: string;
  outcomes: { Superstep: Outcome } & Partial<Record<SystemName, Outcome>>;
}

export const LIMITS: Limits = { limitMs: 120_000, runs: 3, enoughMs: 20_000 };

export async function compare(
  span: 'compute' | 'file to results',
  { job, ...work }: ComparedWork,
  peers: Peer[],
  limits = LIMITS,
): Promise<Comparison> {
  say(`${titleOf(work)} on ${work.graph.name}`);
  const runs = await repeat(limits.runs, () => runSuperstep(work, { job }));
  const ms = runs.map((run) => (span === 'compute' ? run.report.computeMs : run.wallMs));
  const outcomes: Comparison['outcomes'] = { Superstep: { ms, peakBytes: runs.map((run) => run.peakBytes) } };
  for (const peer of peers) outcomes[peer.name] = await measurePeer(span, peer, work, limits);
  return { work: work.name, title: titleOf(work), graph: work.graph.name, outcomes };
}

export async function measurePeer(
  span: 'compute' | 'file to results',
  peer: Peer,
  work: Work,
  limits = LIMITS,
): Promise<Outcome> {
  const outcome = await (span === 'compute' ? timeCompute : timeFileToResults)(peer, work, limits);
  say(`  ${peer.name}: ${outcome.ms.map((ms) => `${Math.round(ms)} ms`).join(', ') || 'did not finish'}`);
  if (outcome.ms.length > 0) await checkAnswer(peer.name, answerOf(peer), work, peer.converges);
  return outcome;
}
