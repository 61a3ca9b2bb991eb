// The worker daemon. It keeps its membership and supervises job processes; it never runs a job's code or holds
// graph data, so nothing a job does can make it miss a heartbeat.
import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { ClusterError, toFailure } from '../../shared/errors';
import type { LocationSettings } from '../../shared/files/settings';
import { RELEASE } from '../../shared/installation';
import type { Logger } from '../../shared/log';
import { filesOf } from '../../shared/precompiled/run';
import type { Security } from '../../shared/rpc/security';
import { Code } from '../../shared/rpc/status';
import { isDirect } from '../../shared/rpc/transport';
import { StoreUnavailableError, type StoreSettings } from '../../shared/store/blob-store';
import { joinStore } from '../../shared/store/open';
import type { TaskOrder } from '../task/task-order';
import { CacheFolder } from './cache-folder';
import { causeOf } from './cause';
import { allocatorSettings, defaultMemoryBudget, heapLimitMib } from './memory';
import { MemoryGroup } from './memory-group';
import { ownAddress } from './own-address';
import { serveProbes } from './probes';
import { Session, type SessionEnd } from './session';
import { Tasks } from './tasks';

const TASK_SCRIPT = filesOf('job-process').launcher;
const DEFAULT_SILENCE_MS = 10_000;
/** Kubernetes kills a pod 30 s after its SIGTERM. */
const DEFAULT_HAND_OVER_MS = 25_000;
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 1000;

export interface WorkerSettings {
  /** HOST:PORT of each master. The worker joins whichever leads. */
  masters: string[];
  security: Security;
  store: StoreSettings;
  /** Where named graphs are kept. Default: in `store`, with copies on this worker's disk. */
  graphStore?: StoreSettings;
  locations: LocationSettings;
  /** Where job processes listen for their peers. */
  listenHost: string;
  /** How peers reach them. Default: `listenHost`, or this machine's address if that is every interface. */
  advertiseHost?: string;
  /** Default: a share of the container's or the machine's memory. */
  memoryBudgetBytes?: number;
  /** The threads of each job process. Default: 1. */
  threads?: number;
  /** The most that one thread's heap may take. Default: its share of the memory budget. */
  threadBudgetBytes?: number;
  /** How many workers share that memory, if known. */
  workersOnMachine?: number;
  /** It will run a single job, so a spare job process would only take memory and time from that. */
  oneJob?: boolean;
  /** A job process may go on to another job after a small built-in. Only for the lone worker of a local run. */
  reusesProcesses?: boolean;
  /** Silence after which the master counts as lost, or a job process as frozen. */
  silenceMs?: number;
  /** The longest that `handOver` waits for the jobs to move. */
  handOverMs?: number;
  /** HOST:PORT for /healthz and /readyz. */
  health?: string;
  /** What a job process runs. */
  taskScript?: string;
  /** Where the system accounts for the worker's memory. Default: this process's control group. */
  memoryGroup?: MemoryGroup;
  logger: Logger;
}

export interface Worker {
  healthAddress?: string;
  /** Resolves after `close`. Rejects if the worker gave up, because the masters or Redis refuse it. */
  stopped: Promise<void>;
  /** Takes no new job, waits for the master to move the present ones away, and then closes. */
  handOver(): Promise<void>;
  /** Leaves the cluster and ends every job process. */
  close(): Promise<void>;
}

/** Resolves at once: the worker waits for Redis and a master by itself, so processes may start in any order. */
export async function startWorker(settings: WorkerSettings): Promise<Worker> {
  let daemon: Daemon | undefined = undefined;
  const probes = settings.health
    ? await serveProbes(settings.health, () => Boolean(daemon?.isJoined))
    : undefined;
  if (probes) settings.logger.info({ address: probes.address }, 'serving health probes');
  daemon = new Daemon(settings);

  const stopped = daemon.run().finally(() => probes?.close());
  const settled = stopped.catch(() => {});
  return {
    healthAddress: probes?.address,
    stopped,
    handOver: () => daemon.handOver().then(() => settled),
    close: () => daemon.leave().then(() => settled),
  };
}

class Daemon {
  private readonly logger: Logger;
  private readonly capacity: { threads: number; memoryBudgetBytes: number; threadBudgetBytes: number };
  private readonly heapMib: number;
  private readonly silenceMs: number;
  private readonly tasks: Tasks;
  private readonly id = randomBytes(8).toString('hex');
  private readonly leaving = new AbortController();
  /** Unset in a local run, whose stores are on this machine. */
  private readonly cache?: CacheFolder;
  private session?: Session;
  /** The last complaint about each master, so that a long outage is logged once. */
  private readonly complaints = new Map<string, string>();

  constructor(private readonly settings: WorkerSettings) {
    this.logger = settings.logger;
    const {
      threads = 1,
      memoryBudgetBytes = defaultMemoryBudget(settings.workersOnMachine, threads),
      threadBudgetBytes = Math.floor(memoryBudgetBytes / threads),
    } = settings;
    this.capacity = { threads, memoryBudgetBytes, threadBudgetBytes };
    this.heapMib = heapLimitMib(threadBudgetBytes);
    this.silenceMs = settings.silenceMs ?? DEFAULT_SILENCE_MS;
    this.cache = settings.graphStore ? undefined : new CacheFolder();
    this.tasks = new Tasks(
      {
        args: [
          settings.taskScript ?? TASK_SCRIPT,
          ...[threads, this.heapMib, memoryBudgetBytes].map(String),
          ...librariesOf(settings),
        ],
        env: {
          ...allocatorSettings(memoryBudgetBytes, threads),
          ...withoutHeapLimit(withoutSecrets(process.env, settings)),
        },
        silenceMs: this.silenceMs,
        logger: this.logger,
      },
      settings.oneJob ?? false,
      settings.memoryGroup ?? MemoryGroup.find(),
      this.cache,
    );
  }

  get isJoined(): boolean {
    return this.session?.joined ?? false;
  }

  async run(): Promise<void> {
    try {
      await this.cache?.clearLeftovers();
      await this.awaitStore();
      await this.stayJoined();
    } finally {
      await this.tasks.close();
      this.cache?.close();
    }
  }

  /** If the master is lost meanwhile, so are the tasks, and there is nothing left to wait for. */
  async handOver(): Promise<void> {
    const { session, settings } = this;
    const { handOverMs = DEFAULT_HAND_OVER_MS } = settings;
    if (!session) return this.leave();
    this.leaving.abort();
    this.logger.info('handing over');
    session.announceLeaving();
    const impatience = setTimeout(() => {
      this.logger.warn(`could not hand over within ${handOverMs / 1000} s; leaving all the same`);
      void session.leave();
    }, handOverMs);
    await session.ended;
    clearTimeout(impatience);
  }

  async leave(): Promise<void> {
    this.leaving.abort();
    await this.session?.leave();
  }

  /** A worker that cannot reach the store would fail every job it is given, so it does not join. */
  private async awaitStore(): Promise<void> {
    const { signal } = this.leaving;
    while (!signal.aborted) {
      try {
        return await joinStore(this.settings.store, signal);
      } catch (error) {
        if (!(error instanceof StoreUnavailableError)) throw error;
        if (!signal.aborted) this.logger.warn(`${error.message}; trying again`);
        await sleep(LONGEST_RETRY_MS, undefined, { signal }).catch(() => {});
      }
    }
  }

  private async stayJoined(): Promise<void> {
    const { masters } = this.settings;
    const { signal } = this.leaving;
    let delayMs = FIRST_RETRY_MS;
    while (!signal.aborted) {
      let refusals = 0;
      for (const master of masters) {
        const end = await this.serve(master);
        if (!end) return;
        if (end.joined) delayMs = FIRST_RETRY_MS;
        if (end.code === Code.UNAUTHENTICATED) refusals++;
      }
      if (refusals === masters.length) {
        throw new ClusterError(`the master at ${masters.join(', ')} refused this worker's token`);
      }
      // Spread out, so that a new master is not met by all workers in the same instant.
      await sleep(delayMs * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => {});
      delayMs = Math.min(2 * delayMs, LONGEST_RETRY_MS);
    }
  }

  /** Works for one master for as long as it answers. Gives `undefined` when the worker is leaving. */
  private async serve(master: string): Promise<(SessionEnd & { joined: boolean }) | undefined> {
    const { security, store, graphStore, locations, listenHost } = this.settings;
    const advertiseHost = this.settings.advertiseHost ?? (await ownAddress(listenHost, master));
    if (this.leaving.signal.aborted) return undefined;

    const worker = `${hostname().split('.')[0]}-${randomBytes(3).toString('hex')}`;
    const places = { graphStore, cacheDirectory: this.cache?.path };
    const common = { worker, master, listenHost, advertiseHost, security, store, locations, ...places };
    const session: Session = new Session({
      master,
      security,
      register: { worker, daemon: this.id, host: advertiseHost, ...this.capacity, release: RELEASE },
      silenceMs: this.silenceMs,
      onJoined: () => {
        this.complaints.clear();
        this.logger.info({ master, worker, advertiseHost, ...this.capacity }, 'joined');
      },
      onStartTask: (task) =>
        this.startTask({ ...common, ...task, mayStay: this.settings.reusesProcesses }, session),
      onStopTask: ({ job, epoch }) => this.tasks.stop(job, epoch),
    });
    this.session = session;
    const { code, details } = await session.ended;
    this.session = undefined;
    // Whoever leads next starts a new epoch, in which these tasks could do nothing.
    this.tasks.stopAll();

    if (this.leaving.signal.aborted) {
      this.logger.info({ master, worker }, 'left');
      return undefined;
    }
    // grpc-js puts the time into its text.
    const reason = details.replace(/ \(\d{4}-[^)]*\)| ?Resolution note: *$/g, '');
    if (this.complaints.get(master) !== reason) {
      this.logger.warn({ master, reason }, session.joined ? 'lost the master' : 'cannot join; trying again');
    }
    this.complaints.set(master, reason);
    return { code, details, joined: session.joined };
  }

  private startTask(order: TaskOrder, session: Session): void {
    const task = { job: order.job, epoch: order.epoch };
    this.tasks.start(order, (ending) => {
      const { error, retry } = causeOf(ending, this.heapMib);
      if (ending.status === 0) this.logger.info(task, 'task ended');
      else this.logger.warn({ ...task, reason: error.message }, 'task ended');
      // Status 0 is reported too: only the master knows whether the job had finished.
      session.report({ task, failure: toFailure(error), retry });
    });
  }
}

/** A spare loads these while it waits, where they would otherwise take a fifth of a recovery. */
function librariesOf({ masters, store }: WorkerSettings): string[] {
  return [...(masters.some(isDirect) ? [] : ['grpc']), ...('redisUrl' in store ? ['redis'] : [])];
}

/** Node's flag would override the limits of the job threads. */
function withoutHeapLimit(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return { ...env, NODE_OPTIONS: env.NODE_OPTIONS?.replace(/--max[-_]old[-_]space[-_]size=\S+/g, '') };
}

/** A job that logs its environment, or a program that it starts, should not spread the cluster's secrets. */
function withoutSecrets(env: NodeJS.ProcessEnv, { security, store }: WorkerSettings): NodeJS.ProcessEnv {
  const secrets = 'redisUrl' in store ? [security.token, store.redisUrl] : [security.token];
  return Object.fromEntries(
    Object.entries(env).filter(
      ([name, value]) => !/^SUPERSTEP_(TOKEN|REDIS|TLS)/.test(name) && !secrets.includes(value!),
    ),
  );
}
