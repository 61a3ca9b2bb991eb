import { basename, dirname } from 'node:path';
import { atMost, duration, figure } from '../page/figures';
import { withCluster } from '../setup/cluster';
import { rmat } from '../setup/graphs';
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

function onCluster(work: Work): Promise<Times> {
  const { path } = work.graph;
  return withCluster(SUPERSTEP, ['--data-dir', dirname(path)], ({ address, token }) => {
    const settings = { edges: `data://${basename(path)}`, workers: 2, options: ['--master', address] };
    return compare(work, { ...settings, env: { SUPERSTEP_TOKEN: token } }, ({ wallMs }) => wallMs);
  });
}
