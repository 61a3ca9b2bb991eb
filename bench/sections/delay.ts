import { randomBytes } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { atMost, duration, size } from '../page/figures';
import { rmat } from '../setup/graphs';
import { withTwoHosts, type Host } from '../setup/hosts';
import { startRedis } from '../setup/redis';
import { WatchedProcess } from '../systems/process';
import { fullSupersteps, meanSuperstepMs, runSuperstep, SUPERSTEP, type Run } from '../systems/superstep';
import { mean, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Row {
  delayMs: number;
  loadMs: number;
  superstepMs: number;
  superstepBytes: number;
}

export const delay: Section<Row[]> = {
  name: 'delay',
  method:
    'PageRank on R-MAT 20, with a worker in each of two network namespaces and the master and Redis in the first. ' +
    'A small program passes IP packets between them and holds each one back. Loading is the bulk exchange: ' +
    'about half of all edges cross the link. One run each; it needs root.',

  async run() {
    const work: Work = { name: 'pagerank', graph: rmat(sized(20, 10)), iterations: 20 };
    const rows = [];
    for (const delayMs of [0, 10]) {
      const run = await withTwoHosts(delayMs, (hosts) => runOnCluster(work, hosts));
      rows.push({
        delayMs,
        loadMs: run.report.loadMs,
        superstepMs: meanSuperstepMs(run),
        superstepBytes: mean(fullSupersteps(run).map(({ bytesSent }) => bytesSent)),
      });
    }
    return rows;
  },

  table: (rows) => [
    ['Delay each way', 'Loading', 'A superstep', 'Sent in it'],
    ...rows.map((row) => [
      ...[row.delayMs, row.loadMs, row.superstepMs].map(duration),
      size(row.superstepBytes),
    ]),
  ],

  targets: ([near, far]) => [
    atMost('Bulk exchange (loading) with 10 ms of delay, against none', far.loadMs / near.loadMs, 2, '×'),
  ],
};

async function runOnCluster(work: Work, hosts: Host[]): Promise<Run> {
  const [first] = hosts;
  const secret = randomBytes(16).toString('hex');
  const master = `${first.address}:7470`;
  const env = { SUPERSTEP_TOKEN: secret };
  const serverEnv = { ...env, SUPERSTEP_REDIS: `redis://:${secret}@${first.address}:6379` };
  const servers = [await startRedis(['--bind', first.address, '--requirepass', secret], first.within)];
  const start = (host: Host, ...words: string[]) =>
    servers.push(new WatchedProcess([...host.within, ...SUPERSTEP, ...words], serverEnv));
  try {
    start(first, 'master', '--listen', master);
    await servers[1].printsError('listening');
    for (const host of hosts) {
      start(
        host,
        'worker',
        '--master',
        master,
        '--listen-host',
        host.address,
        '--data-dir',
        dirname(work.graph.path),
      );
    }
    const edges = `data://${basename(work.graph.path)}`;
    return await runSuperstep(work, {
      edges,
      workers: hosts.length,
      command: [...first.within, ...SUPERSTEP],
      options: ['--master', master],
      env,
    });
  } finally {
    for (const server of servers.reverse()) await server.stop('SIGTERM');
  }
}
