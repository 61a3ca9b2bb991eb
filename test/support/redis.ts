import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { onCleanup } from './cleanup';
import { temporaryFolder } from './command';
import { freePort } from './ports';
import { TestProcess } from './processes';
import { findRedisBinary } from './redis-binary';

const IMAGE = process.env.REDIS_IMAGE ?? 'redis:7-alpine';

export interface TestRedis {
  url: string;
  /** The test's own connection, for looking at keys and changing settings. */
  client: Redis;
}

/** An empty Redis, stopped when the test ends: in a container where Docker answers, and otherwise a process. */
export async function startRedis(): Promise<TestRedis> {
  const url = (await startContainer()) ?? (await RedisProcess.start()).url;
  return { url, client: testClient(url) };
}

export function testClient(url: string): Redis {
  const client = new Redis(url, { retryStrategy: () => 50, disconnectTimeout: 0 });
  // Tests stop the server on purpose.
  client.on('error', () => {});
  onCleanup(() => client.disconnect());
  return client;
}

async function startContainer(): Promise<string | undefined> {
  if (process.env.REDIS_SERVER) return undefined;
  if (spawnSync('docker', ['version'], { env: process.env, timeout: 5000 }).status !== 0) return undefined;
  try {
    const { RedisContainer } = await import('@testcontainers/redis');
    const container = await new RedisContainer(IMAGE).start();
    onCleanup(() => container.stop());
    return container.getConnectionUrl();
  } catch (error) {
    process.stderr.write(`Docker cannot start ${IMAGE}, so Redis runs as a process: ${error}\n`);
    return undefined;
  }
}

/** A Redis or Sentinel on loopback that a test can configure, freeze, kill and bring back with its files. */
export class RedisProcess {
  process!: TestProcess;
  private readonly binary = findRedisBinary();
  private readonly folder = temporaryFolder();

  private constructor(
    readonly port: number,
    private readonly flags: string[],
  ) {}

  /** `settings` are lines of redis.conf, in which `$PORT` stands for the server's port. */
  static async start(settings: string[] = [], flags: string[] = []): Promise<RedisProcess> {
    const redis = new RedisProcess(await freePort(), flags);
    const lines = ['bind 127.0.0.1', 'port $PORT', 'save ""', ...settings];
    writeFileSync(join(redis.folder, 'redis.conf'), lines.join('\n').replaceAll('$PORT', String(redis.port)));
    await redis.restart();
    return redis;
  }

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  async kill(): Promise<void> {
    await this.process.killAll();
  }

  async restart(): Promise<void> {
    const { command, env } = this.binary;
    this.process = new TestProcess(command, ['./redis.conf', ...this.flags], { cwd: this.folder, env });
    await this.process.prints(/ready to accept connections|\+monitor/i);
  }
}
