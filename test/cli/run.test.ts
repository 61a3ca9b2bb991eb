import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { startSuperstep, superstep, temporaryFolder } from '../support/command';
import { survivorsOf, type TestProcess } from '../support/processes';
import { until } from '../support/wait';
import { ENDLESS_JOB, EXAMPLE, EXAMPLE_RESULT, pregelJob } from './jobs';

/** A run in a folder that is also its temporary folder, so that anything it leaves shows there. */
function startRun(line: string, files: Record<string, string>) {
  const all = { 'edges.txt': '1 2\n2 1\n', 'out.csv': 'earlier', ...files };
  const cwd = temporaryFolder(all);
  const args = ['run', ...line.split(' '), '--workers', '2', '--out', 'out.csv'];
  const running = startSuperstep(args, { cwd, env: { TMPDIR: cwd } });
  const expectNothingLeft = () => {
    expect(survivorsOf(running)).toEqual([]);
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(all).sort());
    expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe('earlier');
  };
  return { cwd, running, expectNothingLeft };
}

test('writes the result to standard output, a summary to standard error, and a report', async () => {
  const report = join(temporaryFolder(), 'report.json');
  const outcome = await superstep(['run', ...EXAMPLE, '--workers', '2', '--report', report]);
  expect(outcome).toMatchObject({ status: 0, stdout: EXAMPLE_RESULT });
  expect(outcome.stderr).toMatch(/6 vertices, 8 edges, 5 supersteps \(converged\) on 2 workers/);
  const time = expect.any(Number);
  expect(JSON.parse(readFileSync(report, 'utf8'))).toMatchObject({
    ...{ vertices: 6, edges: 8, loadMs: time, computeMs: time, outputMs: time },
    stoppedBy: 'converged',
    supersteps: [2, 1, 2, 1, 0].map((activeMessages, superstep) => ({ superstep, activeMessages, ms: time })),
    recoveries: [],
  });
});

test('reads standard input, and writes the top rows in the format of the ending, quietly', async () => {
  const out = join(temporaryFolder(), 'top.jsonl.gz');
  const args = ['run', 'degrees', '--edges', '-', '--top', '2', '--out', out, '--quiet', '--workers', '1'];
  const outcome = await superstep(args, { input: gzipSync('a,b\nc,b\nd,b\nd,c\n') });
  expect(outcome).toMatchObject({ status: 0, stdout: '', stderr: '' });
  expect(gunzipSync(readFileSync(out)).toString()).toBe('{"id":"b","value":3}\n{"id":"c","value":2}\n');
});

test.each([
  ['007,a\n008,b\n', ['no id of the vertex file is an end of any edge']],
  ['7,a\n9,b\n7,c\n', ['1 row of the vertex file repeats an id, such as 7']],
])('warns of a vertex file with the rows %j', async (rows, warnings) => {
  const { running } = startRun('degrees --edges edges.txt --vertices v.csv', {
    'edges.txt': '7 8\n',
    'v.csv': `id,name\n${rows}`,
  });
  expect(await running.outcome).toMatchObject({ status: 0 });
  expect(running.stderr.match(/(?<=^warning: )[^;\n]*/gm)).toEqual(warnings);
});

test('ends quietly when the reader of its output has had enough', async () => {
  const cwd = temporaryFolder({ 'e.txt': '1 2\n', 'job.js': pregelJob("vprog: () => 'x'.repeat(1e6)") });
  const running = startSuperstep(['run', 'job.js', '--edges', 'e.txt', '--workers', '1', '-q'], { cwd });
  running.child.stdout!.destroy();
  expect(await running.outcome).toMatchObject({ status: 0, stderr: '' });
});

test('--trace-vertex warns once of each id that the graph lacks', async () => {
  const traced = ['2', '99', 'nobody'].map((id) => `--trace-vertex ${id}`).join(' ');
  const { running } = startRun(`wcc --edges edges.txt --workers 2 ${traced}`, {});
  expect(await running.outcome).toMatchObject({ status: 0 });
  expect(running.stderr.match(/"\w+"(?= is not in the graph)/g)?.sort()).toEqual(['"99"', '"nobody"']);
});

describe('a failure gives one message and its status, and leaves no file or process', () => {
  const JOB = 'job.ts --edges edges.txt';
  const CYCLIC = pregelJob('vprog() { const ring = []; ring.push(ring); return ring; }');
  const THROWING = `vprog: (id, value, _, { superstep }) => { if (id === 2 && superstep === 1) throw new Error('boom'); return 0; }`;

  test.each([
    ['a missing file', 'wcc --edges absent.txt', {}, 2, [/absent\.txt/]],
    ['a bad row', 'wcc --edges bad.txt', { 'bad.txt': '1 2\n2 3\n4\n' }, 2, [/bad\.txt(:|,? line )3/]],
    ['an unknown source', 'sssp --edges edges.txt --param source=99', {}, 1, [/99/]],
    ['a message to a non-endpoint', JOB, { 'job.ts': pregelJob('sendMsg: () => [[77, 1]]') }, 1, [/77/]],
    [
      'an exception',
      JOB,
      { 'job.ts': pregelJob(THROWING) },
      1,
      [/boom/, /job\.ts:2/, /vertex 2/, /superstep 1/],
    ],
    ['a value that contains itself', JOB, { 'job.ts': CYCLIC }, 1, [/may not contain itself/]],
    ['a timeout', `${JOB} --timeout 0.5`, { 'job.ts': pregelJob('vprog() { for (;;); }') }, 1, [/0\.5 s/]],
  ])('%s', async (_, line, files, status, patterns) => {
    const { running, expectNothingLeft } = startRun(line, files);
    expect(await running.outcome).toMatchObject({ status, stdout: '' });
    expect(running.stderr.match(/^error: /gm)).toHaveLength(1);
    expect(running.stderr).not.toMatch(/dist\/|node:internal/);
    for (const pattern of patterns) expect(running.stderr).toMatch(pattern);
    expectNothingLeft();
  });
});

describe('a signal leaves no file or process', () => {
  test.each([
    ['Ctrl-C', 130, (running: TestProcess) => running.signalAll('SIGINT')],
    ['SIGTERM', 143, (running: TestProcess) => running.signal('SIGTERM')],
  ])('%s during the supersteps', async (_, status, interrupt) => {
    const { running, expectNothingLeft } = startRun('job.ts --edges edges.txt', { 'job.ts': ENDLESS_JOB });
    await running.prints(/going/);
    interrupt(running);
    expect(await running.outcome).toMatchObject({ status });
    expectNothingLeft();
  });

  test('Ctrl-C while the output is being written', async () => {
    const files = {
      'job.ts': pregelJob('vprog: () => new Float64Array(20_000).fill(Math.PI)'),
      'edges.txt': Array.from({ length: 200 }, (_, id) => `${id} ${id + 1}\n`).join(''),
    };
    const { cwd, running, expectNothingLeft } = startRun('job.ts --edges edges.txt', files);
    await until('the output has begun', () => readdirSync(cwd).some((name) => name.endsWith('.partial')));
    running.signalAll('SIGINT');
    expect(await running.outcome).toMatchObject({ status: 130 });
    expectNothingLeft();
  });
});

test('--ui serves the page after the job, and Ctrl-C then exits with the status of the job', async () => {
  const running = startSuperstep(['run', ...EXAMPLE, '--workers', '1', '--ui']);
  const [, link] = await running.prints(/status page: (\S+)[^]*until Ctrl-C/);
  expect(await (await fetch(link)).text()).toContain('<title>');
  running.signalAll('SIGINT');
  expect(await running.outcome).toMatchObject({ status: 0, stdout: EXAMPLE_RESULT });
});

test('writes the report although the reader of the rows has gone', async () => {
  const report = join(temporaryFolder(), 'report.json');
  const running = startSuperstep(['run', ...EXAMPLE, '--workers', '1', '--report', report]);
  running.child.stdout!.destroy();
  expect(await running.outcome).toMatchObject({ status: 0 });
  expect(JSON.parse(readFileSync(report, 'utf8'))).toMatchObject({ vertices: 6, edges: 8 });
});
