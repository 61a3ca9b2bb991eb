import { randomBytes } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { atMost, duration, figure } from '../page/figures';
import { rmat } from '../setup/graphs';
import { freePort, startRedis } from '../setup/redis';
import { scratchFile } from '../setup/cache';
import { WatchedProcess } from '../systems/process';
import { runSuperstep, SUPERSTEP, type Run, type RunSettings } from '../systems/superstep';
import { inTurns, median, ratio, type Work } from '../systems/work';
import { sized, type Section } from './section';

type Times = Record<'fileMs' | 'namedMs', number[]>;

const NAME = 'benchmark';

export const named: Section<{ local: Times; cluster: Times }> = {
  name: 'named',
  method:
    '`bfs` on R-MAT 20. The cluster has a master, Redis and two workers on this machine. Its workers read the file in ' +
    'place, and have read the named graph once before. There the time is that of the whole command. Medians of three ' +
    'rounds, in each of which both run.',

  async run() {
    const work: Work = { name: 'bfs', graph: rmat(sized(20, 9)) };
    const env = { SUPERSTEP_HOME: scratchFile('home') };
    const local = await compare(work, { env }, ({ report }) => report.loadMs);
    return { local, cluster: await onCluster(work) };
  },

  table: ({ local, cluster }) => [
    ['Time', 'From the text file', 'From a named graph', 'Named ÷ file'],
    ...Object.entries({ 'Loading, in a local run': local, 'To the last row, on a cluster': cluster }).map(
      ([title, { fileMs, namedMs }]) => [
        title,
        duration(median(fileMs)),
        duration(median(namedMs)),
        `${figure(ratio(namedMs, fileMs))}×`,
      ],
    ),
  ],

  targets: ({ local, cluster }) => [
    atMost('Opening a named graph, against loading its text', ratio(local.namedMs, local.fileMs), 0.2, '×'),
    atMost(
      'bfs on a named graph on a cluster, against one from the file',
      ratio(cluster.namedMs, cluster.fileMs),
      0.33,
      '×',
    ),
  ],
};

async function compare(work: Work, settings: RunSettings, timeOf: (run: Run) => number): Promise<Times> {
  const { edges = work.graph.path, options = [], env } = settings;
  const workers = settings.workers ? ['--workers', String(settings.workers)] : [];
  const load = new WatchedProcess(
    [...SUPERSTEP, 'load', NAME, '--replace', '--edges', edges, ...workers, ...options],
    env,
  );
  if ((await load.ended) !== 0) throw new Error(`superstep load failed: ${load.errors}`);
  const namedMs = async (): Promise<number> => timeOf(await runSuperstep(work, { ...settings, graph: NAME }));
  await namedMs();
  return inTurns(sized(3, 1), { fileMs: async () => timeOf(await runSuperstep(work, settings)), namedMs });
}

async function onCluster(work: Work): Promise<Times> {
  const [redisPort, master, http] = [
    await freePort(),
    `127.0.0.1:${await freePort()}`,
    `127.0.0.1:${await freePort()}`,
  ];
  const env = {
    SUPERSTEP_TOKEN: randomBytes(16).toString('hex'),
    SUPERSTEP_REDIS: `redis://127.0.0.1:${redisPort}`,
  };
  const servers = [await startRedis(['--bind', '127.0.0.1', '--port', String(redisPort)])];
  const start = (...words: string[]) => servers.push(new WatchedProcess([...SUPERSTEP, ...words], env));
  try {
    start('master', '--listen', master, '--http', http);
    await servers[1].printsError('listening');
    for (let i = 0; i < 2; i++) start('worker', '--master', master, '--data-dir', dirname(work.graph.path));
    const settings = {
      edges: `data://${basename(work.graph.path)}`,
      workers: 2,
      options: ['--master', master],
    };
    return await compare(
      work,
      { ...settings, env: { SUPERSTEP_TOKEN: env.SUPERSTEP_TOKEN } },
      ({ wallMs }) => wallMs,
    );
  } finally {
    for (const server of servers.reverse()) await server.stop('SIGTERM');
  }
}
