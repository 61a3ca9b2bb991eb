import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { ClusterError, messageOf, SuperstepError } from '../errors';
import { StoreUnavailableError } from './blob-store';
import { parseRedisUrl } from './redis-url';

/** How long Redis may be away before an operation gives up. */
const PATIENCE_MS = 10_000;
/** A connection that owes a reply and delivers no byte for this long is replaced. */
const SILENCE_MS = 5000;
const RETRY_DELAY_MS = 100;

const REFUSED_LOGIN = /\b(WRONGPASS|NOAUTH)\b|invalid password/;
const UNTRUSTED = /certificate/i;
/** Replies of a server that is starting, busy or in a failover. */
const PASSING_REPLY = /^(LOADING|BUSY|READONLY|MASTERDOWN|TRYAGAIN|NOREPLICAS|ERR max number of clients)/;
/** What Redis 6 puts before the reply to a command that a script ran. */
const SCRIPT_PREFIX = /^ERR Error running script .*?: -(?=[A-Z]+ )/;
const NOT_OFFERED = /^(NOPERM|ERR unknown command)/;

interface Link {
  label: string;
  /** Why the connection is down. A command that fails for that reason does not say. */
  lastError?: Error;
  patienceMs: number;
  /** Nobody waits for this connection any more. */
  abandoned?: boolean;
}

interface ConnectOptions {
  patienceMs?: number;
  /** Gives up connecting at once. */
  signal?: AbortSignal;
}

const links = new WeakMap<Redis, Link>();

/**
 * A connection to a Redis that is fit to keep checkpoints. It reconnects for ever, but never queues or resends
 * a command: each one is answered or fails within seconds, and `withRetries` decides what happens next.
 */
export async function connectRedis(
  url: string,
  { patienceMs = PATIENCE_MS, signal }: ConnectOptions = {},
): Promise<Redis> {
  const { options, label } = parseRedisUrl(url);
  const { Redis } = await import('ioredis');
  const link: Link = { label, patienceMs };
  const redis = new Redis({
    ...options,
    protocol: 2,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    connectTimeout: SILENCE_MS,
    socketTimeout: SILENCE_MS,
    sentinelCommandTimeout: SILENCE_MS / 2,
    disconnectTimeout: RETRY_DELAY_MS,
    maxLoadingRetryTime: 2 * RETRY_DELAY_MS,
    retryStrategy: (attempt) => Math.min(attempt, 5) * RETRY_DELAY_MS,
    sentinelRetryStrategy: (attempt) => Math.min(attempt, 5) * RETRY_DELAY_MS,
    // The server has become a replica: ask DNS or the Sentinels again.
    reconnectOnError: (error) => reasonOf(error).startsWith('READONLY'),
    // The check needs INFO. Only Sentinel gains by it, where it turns down a server that is no longer the primary.
    enableReadyCheck: Boolean(options.sentinels),
  });
  links.set(redis, link);
  redis.on('error', (error) => (link.lastError = error));
  redis.on('ready', () => (link.lastError = undefined));

  const abandon = (): void => void (link.abandoned = true);
  if (signal?.aborted) abandon();
  signal?.addEventListener('abort', abandon);
  try {
    await nextAttempt(redis);
    await withRetries(redis, async () => {
      if (redis.status !== 'ready') throw new Error('not connected yet');
    });
    // A database number that does not exist is only an event to ioredis, which then carries on in database 0.
    if (options.db) await withRetries(redis, () => redis.select(options.db!));
    refuseUnfit(label, await withRetries(redis, () => redis.info().catch(nothingIfNotOffered)));
    return redis;
  } catch (error) {
    redis.disconnect();
    throw error;
  } finally {
    signal?.removeEventListener('abort', abandon);
  }
}

/**
 * Runs an operation that is safe to repeat until Redis answers. Throws StoreUnavailableError when Redis stays
 * away, and a ClusterError that names the remedy when it refuses.
 */
export async function withRetries<T>(redis: Redis, operation: () => Promise<T>): Promise<T> {
  const link = links.get(redis)!;
  // Counted from the first failure, which may only mean that this process was too busy to read the reply.
  let deadline: number | undefined;
  for (;;) {
    try {
      return await operation();
    } catch (error) {
      if (error instanceof SuperstepError) throw error;
      const cause = isReply(error) ? error : (link.lastError ?? error);
      throwIfRefused(link.label, cause);
      deadline ??= performance.now() + link.patienceMs;
      if (performance.now() >= deadline || link.abandoned || redis.status === 'end') {
        const reason = cause === error && !isReply(error) ? 'the connection is down' : reasonOf(cause);
        throw new StoreUnavailableError(`${link.label} does not answer: ${reason}`);
      }
      await sleep(RETRY_DELAY_MS);
    }
  }
}

/** Resolves when the attempt to connect that is under way has succeeded or failed, or is taking long. */
function nextAttempt(redis: Redis): Promise<void> {
  return new Promise((resolve) => {
    const events = ['ready', 'error', 'close'];
    const done = (): void => {
      clearTimeout(timer);
      events.forEach((event) => redis.off(event, done));
      resolve();
    };
    const timer = setTimeout(done, RETRY_DELAY_MS);
    events.forEach((event) => redis.on(event, done));
  });
}

function isReply(error: unknown): boolean {
  return (error as Error).name === 'ReplyError';
}

function reasonOf(error: unknown): string {
  if (isReply(error)) return (error as Error).message.replace(SCRIPT_PREFIX, '');
  // A host with several addresses fails with an AggregateError, whose message is empty.
  return (error as Error).message || ((error as NodeJS.ErrnoException).code ?? messageOf(error));
}

/** Errors from ioredis carry their command, password included, so none is passed on as a `cause`. */
function throwIfRefused(label: string, error: unknown): void {
  const reason = reasonOf(error);
  if (REFUSED_LOGIN.test(reason))
    throw new ClusterError(`${label} refused the login: check the URL's password`);
  if (UNTRUSTED.test(reason)) throw new ClusterError(`TLS with ${label} failed: ${reason}`);
  if (!isReply(error) || PASSING_REPLY.test(reason)) return;
  if (/\bOOM\b/.test(reason)) {
    throw new ClusterError(`${label} is full: raise its maxmemory, or run fewer or smaller jobs at once`);
  }
  throw new ClusterError(`${label} refused a command: ${reason}`);
}

/** Many ACLs leave INFO out, with the rest of `@dangerous`. Such a server is taken to be fit. */
function nothingIfNotOffered(error: unknown): string {
  if (isReply(error) && NOT_OFFERED.test(reasonOf(error))) return '';
  throw error;
}

/** Reads INFO, because hosted services turn CONFIG off. */
function refuseUnfit(label: string, info: string): void {
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
  if (policy !== 'noeviction') {
    throw new ClusterError(
      `${label} is set to evict keys (${policy}), which would lose checkpoints: set maxmemory-policy to noeviction`,
    );
  }
  if (/^cluster_enabled:1/m.test(info)) {
    throw new ClusterError(`${label} is part of a Redis Cluster: use a single server, or Sentinel`);
  }
}
