import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf } from '../../shared/errors';
import type { Logger } from '../../shared/log';
import { StoreUnavailableError } from '../../shared/store/blob-store';
import { connectRedis, withRetries } from '../../shared/store/redis';
import { RECORD_VERSION, type JobRecord } from '../machine/record';
import type { WatchEvent } from '../view';
import { eventWithNewFields, withNewFields } from './new-fields';
import type { Election, Records } from './records';
import * as scripts from './scripts';

const RENEWALS_PER_LEASE = 5;
const RETRY_PAUSE_MS = 100;
const RELEASE_TIMEOUT_MS = 1000;

interface Lease {
  master: string;
  token: number;
  ms: number;
  /** Before Redis started its own count, on this process's clock. */
  askedAtMs: number;
}

/** Masters that share a Redis take turns by a lease. */
export async function redisElection(url: string, leaseMs: number, logger: Logger): Promise<Election> {
  const redis = await connectRedis(url);
  // A Redis that is still loading its data answers INFO, so connecting does not prove that it serves keys.
  await withRetries(redis, () => redis.exists(scripts.LEASE_KEY)).catch((error) => {
    redis.disconnect();
    throw error;
  });
  const master = randomUUID();
  const { ACQUIRE, LEASE_KEY, TOKEN_KEY } = scripts;
  const ms = Math.ceil(leaseMs);
  return {
    async tryToLead() {
      const askedAtMs = performance.now();
      const token = Number(await redis.eval(ACQUIRE, 2, LEASE_KEY, TOKEN_KEY, master, ms));
      return token ? new RedisRecords(redis, { master, token, ms, askedAtMs }, logger) : undefined;
    },
    close: () => redis.disconnect(),
  };
}

/** Redis checks the fencing token in every write. The timers only tell this master when to step aside. */
class RedisRecords implements Records {
  private readonly ending = new AbortController();
  private readonly renewal: NodeJS.Timeout;
  private expiry?: NodeJS.Timeout;
  private writes = 0;
  readonly lost = this.ending.signal;

  constructor(
    private readonly redis: Redis,
    private readonly lease: Lease,
    private readonly logger: Logger,
  ) {
    this.extend(lease.askedAtMs);
    // A renewal that fails needs no handling: the next one succeeds, or the lease runs out.
    const renew = (): void => void this.fenced(scripts.RENEW).catch(() => {});
    this.renewal = setInterval(renew, lease.ms / RENEWALS_PER_LEASE);
  }

  async load(): Promise<JobRecord[]> {
    const stored = await this.redis.hgetall(scripts.JOBS_KEY);
    return Object.entries(stored).flatMap(([job, text]) => {
      try {
        const record: JobRecord = JSON.parse(text);
        if (record.version === RECORD_VERSION) return withNewFields(record);
        throw new Error(`it has format version ${record.version}, and this release reads ${RECORD_VERSION}`);
      } catch (error) {
        this.logger.error({ job }, `left a job record alone: ${messageOf(error)}`);
        return [];
      }
    });
  }

  async history(job: string): Promise<WatchEvent[]> {
    const events = await this.redis.lrange(scripts.historyKey(job), 0, -1).catch((error) => {
      throw new StoreUnavailableError(`cannot read the job's history from Redis: ${messageOf(error)}`);
    });
    return events.map((text) => eventWithNewFields(JSON.parse(text)));
  }

  save(record: JobRecord, events: WatchEvent[], historyLength: number): Promise<void> {
    const texts = events.map((event) => JSON.stringify(event));
    return this.write(scripts.SAVE, record.job.id, [JSON.stringify(record), historyLength, ...texts]);
  }

  delete(job: string): Promise<void> {
    return this.write(scripts.DELETE, job, []);
  }

  async release(): Promise<void> {
    this.end('the master is stopping');
    // This only spares a standby the wait, so a Redis that is away is not waited for.
    const released = this.run(scripts.RELEASE, [], []).catch(() => {});
    await Promise.race([released, sleep(RELEASE_TIMEOUT_MS, undefined, { ref: false })]);
  }

  private write(script: string, job: string, values: (string | number)[]): Promise<void> {
    const numbered = [++this.writes, job, ...values];
    return this.insist(() => this.fenced(script, [scripts.JOBS_KEY, scripts.historyKey(job)], numbered));
  }

  /** Rides out an absence of Redis that is shorter than the lease. */
  private async insist(attempt: () => Promise<void>): Promise<void> {
    const deadlineMs = performance.now() + this.lease.ms;
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (this.lost.aborted || performance.now() > deadlineMs) throw error;
        await sleep(RETRY_PAUSE_MS);
      }
    }
  }

  private async fenced(script: string, keys: string[] = [], values: (string | number)[] = []): Promise<void> {
    this.lost.throwIfAborted();
    const askedAtMs = performance.now();
    if (!(await this.run(script, keys, values)))
      this.end('the lease has passed to another master or run out');
    this.lost.throwIfAborted();
    this.extend(askedAtMs);
  }

  private run(script: string, keys: string[], values: (string | number)[]): Promise<unknown> {
    const { master, token, ms } = this.lease;
    // One array, because a long history has more events than a call can have arguments.
    return this.redis.call('EVAL', [
      script,
      keys.length + 1,
      scripts.LEASE_KEY,
      ...keys,
      master,
      token,
      ms,
      ...values,
    ]);
  }

  private extend(askedAtMs: number): void {
    clearTimeout(this.expiry);
    const leftMs = askedAtMs + this.lease.ms - performance.now();
    this.expiry = setTimeout(() => this.end('the lease could not be renewed in time'), Math.max(leftMs, 0));
  }

  private end(reason: string): void {
    clearInterval(this.renewal);
    clearTimeout(this.expiry);
    this.ending.abort(new Error(reason));
  }
}
