import { mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { atLeast, duration, figure } from '../page/figures';
import { benchFile, REPOSITORY, scratchFile } from '../setup/cache';
import { withCluster } from '../setup/cluster';
import { rmat } from '../setup/graphs';
import { release, runTool } from '../setup/tools';
import { WatchedProcess } from '../systems/process';
import { median, ratio } from '../systems/work';
import { sized, type Section } from './section';

type Times = Record<'superstep' | 'other', number[]>;

const PYTHON = join(REPOSITORY, '.cache/python/venv/bin/python');
const RELEASE_PYTHON = join(REPOSITORY, '.cache/release/venv/bin/python');
const LIMIT_MS = 900_000;
/** Long enough for the release's workers to start their next job processes. */
const PAUSE_SECONDS = 1.5;

export const fromPython: Section<Record<'ranks' | 'backToBack' | 'afterPause', Times>> = {
  name: 'python',
  method:
    'From a pandas DataFrame of edges to one of results. For R-MAT 20, Superstep starts and stops its engine within ' +
    'the time, and igraph builds its graph from pairs of integers and solves exactly; medians of two rounds. The ' +
    'warm call is `wcc` on five vertices: `sg.run` against the client of release c96cf94 on its running cluster of ' +
    `Redis, a master and two workers. Medians of 15 calls in a row, and of 5 with ${PAUSE_SECONDS} s between them.`,

  async run() {
    const env = installClient();
    const words = ['ranks', rmat(sized(20, 9)).path, sized(2, 1)];
    const { superstep, igraph } = await ask<Record<string, number[]>>(PYTHON, words, env);
    const ways = [
      ['warm', sized(15, 1), 0],
      ['warm', sized(5, 1), sized(PAUSE_SECONDS, 0)],
    ];
    const today = [await ask(PYTHON, ways[0], env), await ask(PYTHON, ways[1], env)];
    const before = await onReleaseCluster(ways);
    return {
      ranks: { superstep, other: igraph },
      backToBack: { superstep: today[0], other: before[0] },
      afterPause: { superstep: today[1], other: before[1] },
    };
  },

  table({ ranks, backToBack, afterPause }) {
    const row = (title: string, name: string, { superstep, other }: Times) => [
      ...[title, duration(median(superstep)), `${name}: ${duration(median(other))}`],
      `${figure(ratio(other, superstep))}×`,
    ];
    return [
      ['Work', 'Superstep', 'Against', 'Faster by'],
      row('pagerank of R-MAT 20', 'igraph', ranks),
      row('A warm call, right after another', 'The release', backToBack),
      row('A warm call, after a pause', 'The release', afterPause),
    ];
  },

  targets({ ranks, backToBack, afterPause }) {
    const target = (what: string, { superstep, other }: Times, goal: number) =>
      atLeast(what, ratio(other, superstep), goal, '× faster');
    return [
      target('From a DataFrame of R-MAT 20 to one of ranks, against igraph', ranks, 2),
      target('A warm call from Python right after another, against the release', backToBack, 10),
      target('A warm call from Python after a pause, against the release', afterPause, 10),
    ];
  },
};

/** The client as its tests have it, with this checkout's command for its engine. */
function installClient(): NodeJS.ProcessEnv {
  runTool([join(REPOSITORY, 'client/python/install')]);
  runTool([PYTHON, '-m', 'pip', 'install', '--quiet', '-r', benchFile('igraph/requirements.txt')]);
  const folder = scratchFile('python');
  mkdirSync(folder);
  symlinkSync(join(REPOSITORY, 'dist/cli/main.js'), join(folder, 'superstep'));
  return { PATH: folder + delimiter + process.env.PATH, SUPERSTEP_HOME: folder };
}

async function ask<Answer = number[]>(
  python: string,
  words: (string | number)[],
  env: NodeJS.ProcessEnv,
): Promise<Answer> {
  const program = new WatchedProcess([python, benchFile('python/benchmark.py'), ...words.map(String)], env);
  const answer = JSON.parse(await program.readLine(LIMIT_MS));
  await program.ended;
  return answer;
}

function onReleaseCluster(ways: (string | number)[][]): Promise<number[][]> {
  return withCluster(release(), [], async ({ address, token }) => {
    const times = [];
    for (const way of ways)
      times.push(await ask(RELEASE_PYTHON, [...way, address], { SUPERSTEP_TOKEN: token }));
    return times;
  });
}
