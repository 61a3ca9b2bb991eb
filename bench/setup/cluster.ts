import { randomBytes } from 'node:crypto';
import { WatchedProcess } from '../systems/process';
import { freePort, startRedis } from './redis';
import type { Command } from './tools';

export interface Cluster {
  address: string;
  token: string;
  workers: WatchedProcess[];
}

/** Runs `use` beside Redis, a master and two workers on this machine, and stops them afterwards. */
export async function withCluster<T>(
  command: Command,
  workerOptions: string[],
  use: (cluster: Cluster) => Promise<T>,
): Promise<T> {
  const [redisPort, address] = [await freePort(), `127.0.0.1:${await freePort()}`];
  const token = randomBytes(16).toString('hex');
  const env = { SUPERSTEP_TOKEN: token, SUPERSTEP_REDIS: `redis://127.0.0.1:${redisPort}` };
  const servers = [await startRedis(['--bind', '127.0.0.1', '--port', String(redisPort)])];
  const start = (readyText: string, ...words: string[]): Promise<void> => {
    servers.push(new WatchedProcess([...command, ...words], env));
    return servers.at(-1)!.printsError(readyText);
  };
  try {
    await start('listening', 'master', '--listen', address, '--http', '127.0.0.1:0');
    for (let i = 0; i < 2; i++) await start('"joined"', 'worker', '--master', address, ...workerOptions);
    return await use({ address, token, workers: servers.slice(2) });
  } finally {
    for (const server of servers.reverse()) await server.stop('SIGTERM');
  }
}
