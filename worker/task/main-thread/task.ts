import { ClusterError, messageOf, SuperstepError, toFailure } from '../../../shared/errors';
import { totalProgress } from '../../../shared/progress';
import type { Begin__Output } from '../../../shared/rpc/generated/superstep/cluster/v1/Begin';
import type { Progress__Output } from '../../../shared/rpc/generated/superstep/v1/Progress';
import { isDirect } from '../../../shared/rpc/transport';
import { layoutOf } from '../../exchange/layout';
import type { Link } from '../../exchange/link';
import { outboxMemory } from '../../exchange/outboxes';
import { buffersOf, Relay, type FarParcels } from '../../exchange/relay';
import { tallyMemory } from '../../exchange/tally';
import { adjustV8 } from '../v8-settings';
import { CheckpointCopies } from '../cache';
import { Journal, journalMemory } from '../journal';
import type { ToMainThread } from '../messages';
import { READY_AGAIN, type TaskOrder } from '../task-order';
import { Arrivals } from './arrivals';
import type { JobThread } from './job-threads';
import { MasterLink } from './master-link';

/** How long a superstep that was passed without waiting may go unreported. */
const REPORT_EVERY_MS = 20;
/** Only its end makes a process give back all its memory, so one that has grown by more does not stay. */
const MOST_GROWTH_BYTES = 256 * 2 ** 20;

let firstResidentBytes: number | undefined;

/** One worker's part in one epoch of a job, from hello to the last barrier. */
export async function runTask(order: TaskOrder, threads: JobThread[], budgetBytes: number): Promise<void> {
  const master = new MasterLink(order);
  const fail = (thrown: unknown): void => {
    const error = thrown instanceof SuperstepError ? thrown : new ClusterError(messageOf(thrown));
    master.send({ failed: { failure: toFailure(error) } });
  };
  // Rejections come here too.
  process.removeAllListeners('uncaughtException').on('uncaughtException', fail);

  // A direct master has one worker, which has no use for peers or their gRPC.
  const peers = isDirect(order.master) ? undefined : new (loadPeers().Peers)(order);
  const begin = await master.hello((await peers?.serve()) ?? '');
  const member = begin.members.findIndex(({ worker }) => worker === order.worker);
  const links =
    peers?.connect(begin.members, member, {
      onBroken(peer, reason) {
        const failure = toFailure(new ClusterError(`the link to ${peer} broke: ${reason}`));
        master.send({ failed: { failure, remedy: 'REMEDY_RETRY', peer } });
      },
      onStalled: (waitingFor) => master.send({ stalled: { waitingFor } }),
    }) ?? new Map();
  if (links.size > 0) adjustV8();
  firstResidentBytes ??= process.memoryUsage.rss();
  const used = begin.members[member].threads;
  if (!order.mayStay) for (const unused of threads.slice(used)) unused.dismiss();
  new Task(master, threads.slice(0, used), { order, begin, member, links, budgetBytes });
}

const hasStayedSmall = (): boolean => process.memoryUsage.rss() - firstResidentBytes! < MOST_GROWTH_BYTES;

export const loadPeers = () => require('../../exchange/peers') as typeof import('../../exchange/peers');

interface Membership {
  order: TaskOrder;
  begin: Begin__Output;
  /** This task's position in `begin.members`. */
  member: number;
  links: ReadonlyMap<number, Link>;
  budgetBytes: number;
}

/** Sets the job threads to work, and speaks for them to the master and the peers. */
class Task {
  private readonly topics = new Set<string | undefined>();
  private readonly copies?: CheckpointCopies;
  private readonly arrivals: Arrivals;
  private readonly relay: Relay;
  /** A job file's code may have changed anything in its threads. */
  private readonly mayStay: boolean;
  private readonly reports?: NodeJS.Timeout;
  /** By thread. */
  private readonly progress: Progress__Output[] = [];

  constructor(
    private readonly master: MasterLink,
    private readonly threads: JobThread[],
    { order, begin, member, links, budgetBytes }: Membership,
  ) {
    if (order.cacheDirectory) this.copies = new CheckpointCopies(order.cacheDirectory, order);
    this.mayStay = Boolean(order.mayStay) && !begin.spec!.jobFile;
    const layout = layoutOf(
      begin.holders,
      begin.members.map((each) => each.threads),
    );
    const outboxes = threads.length > 1 ? outboxMemory(threads.length) : undefined;
    const common = {
      order,
      begin,
      layout,
      member,
      budgetBytes,
      outboxes,
      tally: tallyMemory(threads.length),
    };
    const journals = threads.map(journalMemory);
    this.arrivals = new Arrivals(journals.map((memory) => new Journal(memory)));
    this.relay = new Relay(layout, member, links);
    threads.forEach((jobThread, thread) => {
      jobThread.listen((message) => this.hear(thread, message));
      jobThread.beforeExit = () => (this.report(), master.close());
      jobThread.tell({ assignment: { ...common, thread, journal: journals[thread] } });
    });
    if (layout.length === 1) this.reports = setInterval(() => this.report(), REPORT_EVERY_MS);
  }

  private hear(thread: number, message: ToMainThread): void {
    if ('parcels' in message) return void this.carry(thread, message.parcels);
    if ('progress' in message) return this.addProgress(thread, message.progress);
    if ('arrival' in message) this.arrivals.add(thread, message.arrival);
    // The master hears of the supersteps before what came after them.
    this.report();
    if (!('request' in message) || this.topics.has(message.topic)) return;
    if (message.topic) this.topics.add(message.topic);
    this.master.send(message.request);
  }

  private async carry(thread: number, outgoing: FarParcels): Promise<void> {
    const parcels = await this.relay.swap(thread, outgoing);
    this.threads[thread].tell({ parcels }, buffersOf(parcels));
  }

  private report(): void {
    const arrivals = this.arrivals.take();
    const waiting = arrivals.at(-1)?.passedAfterMs === undefined ? arrivals.pop() : undefined;
    if (arrivals.length > 0) this.master.pass(arrivals);
    if (!waiting) return;
    if (waiting.finished && this.mayStay && hasStayedSmall()) {
      clearInterval(this.reports);
      // The daemon hears first, since the next job may come as soon as this one has ended.
      return void process.send!(READY_AGAIN, () => this.master.leave(waiting));
    }
    void this.master.arrive(waiting).then(async (release) => {
      if (waiting.finished) process.exit(0);
      if (waiting.saved) await this.copies?.committed(waiting.saved.blobs!);
      for (const thread of this.threads) thread.tell({ release });
    });
  }

  private addProgress(thread: number, share: Progress__Output): void {
    this.progress[thread] = share;
    this.master.send({ progress: totalProgress(this.progress.filter(Boolean), share.phase) });
  }
}
