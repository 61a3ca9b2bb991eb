import { superstep, startSuperstep, temporaryFolder } from '../support/command';
import { ENDLESS_JOB, EXAMPLE, pregelJob } from './jobs';

/** The worked case of shortest paths: where vprog and sendMsg run in each superstep, and what is sent. */
const SHORTEST_PATHS = [
  { vprog: '1 2 3 4 5 6', sendMsg: '2→1 2→4 2→5 3→2 3→6 4→1 5→3 5→6', messages: '8 to 3, 3 to 6' },
  { vprog: '3 6', sendMsg: '3→2 3→6', messages: '12 to 2' },
  { vprog: '2', sendMsg: '2→1 2→4 2→5', messages: '19 to 1, 14 to 4' },
  { vprog: '1 4', sendMsg: '4→1', messages: '15 to 1' },
  { vprog: '1', sendMsg: '', messages: '' },
];

function tableOf(trace: string): typeof SHORTEST_PATHS {
  const all = (text: string, pattern: RegExp) =>
    Array.from(text.matchAll(pattern), (m) => m.slice(1).join(''));
  return Array.from(trace.matchAll(/^superstep \d+\n((?: {2}.*\n)*)/gm), ([, lines]) => ({
    vprog: all(lines, /vprog +(\d+):/g).join(' '),
    sendMsg: all(lines, /edge +(\d+) (→) (\d+)/g).join(' '),
    messages: all(lines, /(\d+ to \d+)/g).join(', '),
  }));
}

function startJob(job: string, edges: string, args: string[], env = {}) {
  const terminal = 'process.stdout.isTTY = process.stderr.isTTY = true;';
  const cwd = temporaryFolder({ 'job.ts': job, 'edges.csv': `src,dst\n${edges}`, 'terminal.js': terminal });
  return startSuperstep(['run', 'job.ts', '--edges', 'edges.csv', '--workers', '1', ...args], { cwd, env });
}

const ON_A_TERMINAL = { NODE_OPTIONS: '--require ./terminal.js', TERM: 'xterm' };

test.each(['1', '3'])(
  'the trace of shortest paths is the worked case, with --workers %s',
  async (workers) => {
    const { stderr } = await superstep(['run', ...EXAMPLE, '--trace', '--workers', workers]);
    expect(tableOf(stderr)).toEqual(SHORTEST_PATHS);
    expect(stderr).toContain('vprog  1: is 19, gets 15, becomes 15');
  },
);

test('--trace-vertex follows one vertex, with its merges', async () => {
  const { stderr } = await startJob(pregelJob('maxIterations: 1'), '1,3\n2,3\n4,5\n', ['--trace-vertex', '3'])
    .outcome;
  expect(stderr).toContain('merge  3: 1 and 1 give 2');
  expect(tableOf(stderr)).toEqual([
    { vprog: '3', sendMsg: '1→3 2→3', messages: '1 to 3, 1 to 3' },
    { vprog: '3', sendMsg: '', messages: '' },
  ]);
});

test("--quiet keeps the job's console output, labelled by worker, and the warnings", async () => {
  const job = pregelJob(`
    vprog: (id, value) => (id === 1 && console.log('at', id), value),
    sendMsg: (edge) => edge.sendToDst(edge.srcId),
    mergeMsg: (a, b) => a - b`);
  const { stderr } = await startJob(job, '1,3\n2,3\n', ['--quiet', '--check']).outcome;
  expect(stderr.trimEnd().split('\n').sort()).toEqual([
    '[worker 1] at 1',
    expect.stringMatching(/^warning: mergeMsg is not associative/),
    expect.stringMatching(/^warning: mergeMsg is not commutative/),
    expect.stringMatching(/^warning: the run stopped at its cap/),
  ]);
});

test('a terminal gets a progress line that is redrawn, and erased at the end', async () => {
  const running = startJob(ENDLESS_JOB, '1,2\n2,1\n', [], ON_A_TERMINAL);
  await running.prints(/\r.\[Ksuperstep [\d,]+: 2 active messages[^\n]*\r.\[Ksuperstep/);
  running.signalAll('SIGINT');
  expect((await running.outcome).stderr).toMatch(/\r.\[Kstopped by SIGINT\n$/);
});

test('an id cannot steer the terminal', async () => {
  const { stdout, stderr } = await startJob(
    pregelJob('initialMsg: 0'),
    'a,\x1b[2J\n',
    ['--trace', '-q'],
    ON_A_TERMINAL,
  ).outcome;
  for (const text of [stdout, stderr]) {
    expect(text).toContain('\\u001b[2J');
    expect(text).not.toContain('\x1b');
  }
});
