import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../shared/errors';
import type { Logger } from '../shared/log';
import type { Security } from '../shared/rpc/security';
import { isDirect, type Handlers } from '../shared/rpc/transport';
import type { StoreSettings } from '../shared/store/blob-store';
import { joinStore, openStore } from '../shared/store/open';
import { Leadership } from './leadership';
import { DEFAULT_LEASE_MS, withDefaults, type Limits } from './limits';
import { uncontested } from './records/memory-records';
import type { Election } from './records/records';
import { clusterService } from './services/cluster-service';
import type { MasterListener } from './services/grpc-server';
import { jobService } from './services/job-service';

/** What a local run that was killed leaves in the store goes after this time. */
const EPHEMERAL_FOLDER_LIFETIME_MS = 7 * 24 * 3_600_000;
const DISCARD_TIMEOUT_MS = 3000;

export interface MasterOptions extends Partial<Limits> {
  /** HOST:PORT for gRPC, or `direct://HOST:PORT`. Port 0 takes a free one. */
  listen: string;
  /** A second such address, for clients that cannot speak the transport of the first. */
  alsoListen?: string;
  /** HOST:PORT for the status page and metrics. Default: none. */
  http?: string;
  allowedHosts?: string[];
  security: Security;
  store: StoreSettings;
  /** Where named graphs are kept. Default: in `store`. */
  graphStore?: StoreSettings;
  logger: Logger;
  /** Refuses job files. */
  builtinOnly?: boolean;
  /** For a local run: takes no lease, keeps records in memory, and removes its jobs' data when it closes. */
  ephemeral?: boolean;
  /** How long after a leader's death a standby takes over, and how long a leader goes on without Redis. */
  leaseMs?: number;
}

export interface Master {
  address: string;
  secondAddress?: string;
  httpAddress?: string;
  /** Hands over the lease. The next leader carries on the running jobs. */
  close(): Promise<void>;
}

export async function startMaster(options: MasterOptions): Promise<Master> {
  const { security, logger, builtinOnly = false } = options;
  const redisUrl = 'redisUrl' in options.store && !options.ephemeral ? options.store.redisUrl : undefined;
  const limits = withDefaults(options);

  const cleanUps: (() => unknown)[] = [];
  let closed: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closed ??= (async () => {
      for (const cleanUp of cleanUps.reverse()) await cleanUp();
    })());

  try {
    // Any other master starts even while the cluster's store is away.
    if ('outside' in options.store && options.store.outside?.location) await joinStore(options.store);
    const store = await openStore(options.store);
    cleanUps.push(() => store.close());
    const graphStore = options.graphStore ? await openStore(options.graphStore) : store;
    let listener: MasterListener | undefined = undefined;
    cleanUps.push(() => listener?.close());

    const election = redisUrl ? await contested(redisUrl, options) : uncontested;
    const folderLifetimeMs = options.ephemeral ? EPHEMERAL_FOLDER_LIFETIME_MS : undefined;
    const leadership = new Leadership(
      election,
      { store, graphStore, limits, logger, folderLifetimeMs },
      (isLeader) => listener?.setServing?.(isLeader),
    );
    cleanUps.push(() => leadership.stop());
    if (!redisUrl) cleanUps.push(() => discardJobs(leadership, logger));

    const handlers = {
      JobService: jobService(leadership, { store, limits, builtinOnly, logger }),
      ClusterService: clusterService(leadership, logger),
    };
    // Listening comes first, so that a master whose port is taken never holds the lease.
    listener = await serve(handlers, options);
    const address = options.listen.replace(/(:\d+)?$/, `:${listener.port}`);
    let secondAddress: string | undefined;
    if (options.alsoListen) {
      const second = await serve(handlers, { ...options, listen: options.alsoListen });
      // Not awaited: a process that the client forked can hold its socket open for ever.
      cleanUps.push(() => void second.close());
      secondAddress = options.alsoListen.replace(/:\d+$/, `:${second.port}`);
    }
    let httpAddress: string | undefined;
    if (options.http) {
      const { startHttp } = require('./http/server') as typeof import('./http/server');
      const { allowedHosts } = options;
      const http = await startHttp({
        listen: options.http,
        security,
        logger,
        allowedHosts,
        view: leadership,
      });
      cleanUps.push(() => http.close());
      httpAddress = http.address;
    }
    await leadership.start();
    return { address, secondAddress, httpAddress, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function serve(handlers: Handlers, { listen, security, ephemeral }: MasterOptions): Promise<MasterListener> {
  if (isDirect(listen)) {
    const { serveDirectly } =
      require('../shared/rpc/direct/server') as typeof import('../shared/rpc/direct/server');
    return serveDirectly(listen, handlers, security);
  }
  const { serveGrpc } = require('./services/grpc-server') as typeof import('./services/grpc-server');
  return serveGrpc(listen, handlers, security, { isPublic: !ephemeral });
}

function contested(url: string, { leaseMs = DEFAULT_LEASE_MS, logger }: MasterOptions): Promise<Election> {
  const { redisElection } = require('./records/redis-records') as typeof import('./records/redis-records');
  return redisElection(url, leaseMs, logger);
}

async function discardJobs(leadership: Leadership, logger: Logger): Promise<void> {
  if (!leadership.isLeader()) return;
  const discarded = leadership
    .term()
    .discardJobs()
    .catch((error) => logger.warn({ reason: messageOf(error) }, 'could not remove the jobs from the store'));
  await Promise.race([discarded, sleep(DISCARD_TIMEOUT_MS, undefined, { ref: false })]);
}
