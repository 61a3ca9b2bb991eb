import { readFileSync } from 'node:fs';
import { atMost, duration, size } from '../page/figures';
import { rmat } from '../setup/graphs';
import { lastAnswer, runSuperstep } from '../systems/superstep';
import { inTurns, median, ratio, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Measured {
  wallMs: number;
  computeMs: number;
  peakBytes: number;
}

const MIB = 2 ** 20;
const each = (runs: Measured[], figure: keyof Measured): number[] => runs.map((run) => run[figure]);

export const budget: Section<{ budgetBytes: number; usual: Measured[]; tight: Measured[] }> = {
  name: 'budget',
  method:
    "20 PageRank iterations on R-MAT 22, on one worker with two threads. The budget is a third of the job process's " +
    'usual peak, and both give the same bytes. The system could keep the spilled edges in its file cache, so a machine ' +
    'that must read them from a slow disk takes longer. Medians of three rounds, and the highest peak.',

  async run() {
    const work: Work = { name: 'pagerank', iterations: 20, graph: rmat(sized(22, 10)) };
    let first: { answer: Buffer; budgetMib: number } | undefined;
    async function measure(...options: string[]): Promise<Measured> {
      const { wallMs, report, largestProcessBytes: peakBytes } = await runSuperstep(work, { options });
      const answer = readFileSync(lastAnswer());
      first ??= { answer, budgetMib: Math.floor(peakBytes / 3 / MIB) };
      if (!answer.equals(first.answer)) throw new Error('the memory budget changed the answer');
      return { wallMs, computeMs: report.computeMs, peakBytes };
    }
    await measure();
    const runs = await inTurns(sized(3, 1), {
      usual: () => measure(),
      tight: () => measure('--memory-budget', `${first!.budgetMib}MiB`),
    });
    return { budgetBytes: first!.budgetMib * MIB, ...runs };
  },

  table: ({ budgetBytes, usual, tight }) => [
    ['Memory budget', 'Peak of the job process', 'Compute', 'File to results'],
    ...Object.entries({ Default: usual, [size(budgetBytes)]: tight }).map(([title, runs]) => [
      title,
      size(Math.max(...each(runs, 'peakBytes'))),
      duration(median(each(runs, 'computeMs'))),
      duration(median(each(runs, 'wallMs'))),
    ]),
  ],

  targets: ({ budgetBytes, usual, tight }) => [
    atMost(
      'Peak memory against a budget of a third of the usual peak',
      Math.max(...each(tight, 'peakBytes')) / budgetBytes,
      1.2,
      '×',
    ),
    atMost(
      'File to results with that budget, against the default',
      ratio(each(tight, 'wallMs'), each(usual, 'wallMs')),
      3,
      '×',
    ),
  ],
};
