import type { Register } from '../messages';

/** The workers of one epoch, and how a job's partitions are dealt out to them. */
export interface Crew {
  workers: string[];
  /** By worker, the threads that have a partition. */
  threads: number[];
  /** For each partition, its position in `workers`. */
  holders: number[];
  /** For each partition, its worker's daemon, which keeps a copy of what the partition saves. */
  keepers: string[];
  /** The partitions of the busiest thread, which sets the pace of a superstep. */
  load: number;
  /** Of all those threads together, if each has the smallest share of a worker's budget. */
  memoryBudgetBytes: number;
  /** The smallest heap among them. */
  threadBudgetBytes: number;
}

export function threadsOf(members: Register[]): number {
  return members.reduce((sum, { threads }) => sum + threads, 0);
}

/**
 * A partition stays with its keeper, up to `mostLoad` for each of the keeper's threads. The others are dealt out:
 * to every worker's first thread, then to every second thread, and so on, always to those that have the fewest.
 */
export function crewOf(
  candidates: Register[],
  partitions: number,
  keepers: readonly string[] = [],
  mostLoad = Infinity,
): Crew {
  const hands = candidates.map((member) => ({ member, count: 0 }));
  // A daemon that has just reconnected may be listed twice; the later entry is the live one.
  const byDaemon = new Map(hands.map((hand) => [hand.member.daemon, hand]));
  const kept = Array.from({ length: partitions }, (_, partition) => {
    const hand = byDaemon.get(keepers[partition]);
    if (!hand || hand.count >= mostLoad * hand.member.threads) return undefined;
    hand.count++;
    return hand;
  });
  const dealt = kept.map((keeper) => {
    if (keeper) return keeper;
    const hand = hands.reduce((first, other) => (turnOrder(other, first) < 0 ? other : first));
    hand.count++;
    return hand;
  });

  const used = hands.filter(({ count }) => count > 0);
  const members = used.map(({ member }) => member);
  const threads = used.map(({ member, count }) => Math.min(member.threads, count));
  const smallestShare = Math.min(...members.map((each) => each.memoryBudgetBytes / each.threads));
  return {
    workers: members.map(({ worker }) => worker),
    threads,
    holders: dealt.map((hand) => used.indexOf(hand)),
    keepers: dealt.map(({ member }) => member.daemon),
    load: Math.max(...used.map(({ member, count }) => Math.ceil(count / member.threads))),
    memoryBudgetBytes: Math.round(smallestShare * threads.reduce((sum, count) => sum + count)),
    threadBudgetBytes: Math.min(...members.map(({ threadBudgetBytes }) => threadBudgetBytes)),
  };
}

/** A worker, and how many partitions it has so far. */
interface Hand {
  member: Register;
  count: number;
}

function turnOrder(a: Hand, b: Hand): number {
  const round = ({ member, count }: Hand): number => Math.floor(count / member.threads);
  const thread = ({ member, count }: Hand): number => count % member.threads;
  return round(a) - round(b) || thread(a) - thread(b);
}
