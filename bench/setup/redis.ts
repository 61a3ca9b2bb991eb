import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { WatchedProcess } from '../systems/process';
import type { Command } from './tools';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts `redis-server` from the PATH, with nothing kept on disk. `within` is a command to start it through. */
export async function startRedis(options: string[], within: Command = ['env']): Promise<WatchedProcess> {
  const redis = new WatchedProcess([...within, 'redis-server', '--save', '', ...options]);
  for (let line = ''; !/ready to accept connections/i.test(line);) line = await redis.readLine(10_000);
  return redis;
}
