import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytes } from '../../cli/options';
import { superstep, temporaryFolder } from '../support/command';

const RUN = 'run wcc --edges edges.txt';
const FILES = {
  'edges.txt': '1 2\n',
  'syntax.ts': 'export default (graph) => {\n  graph.(1);\n};\n',
  'imports.ts': "import pad from 'not-installed/pad';\nexport default pad;\n",
};

test.each([
  ['run wcc', /required option '--edges/],
  ['run pagerenk --edges edges.txt', /pagerank/],
  ['run absent.ts --edges edges.txt', /no job file absent\.ts/],
  ['run syntax.ts --edges edges.txt', /syntax\.ts:2:9: /],
  ['run imports.ts --edges edges.txt', /imports\.ts:1:.*npm install not-installed`/],
  [`${RUN} --param source`, /NAME=VALUE/],
  [`${RUN} --workers 0`, /whole number/],
  [`${RUN} --detach`, /--detach needs --master/],
  [`${RUN} --out absent/result.csv`, /no folder absent/],
  [`${RUN} --out ./edges.txt`, /the job reads that file/],
  [`${RUN} --master 127.0.0.1:1`, /no token/],
  ['init edges.txt', /edges\.txt is a file; give `init` a folder/],
  ['init edges.txt/new', /cannot write edges\.txt\/new: not a directory/],
  ['master --redis redis://127.0.0.1:1 --tls-key edges.txt', /both --tls-cert and --tls-key/],
])('`%s` is refused in one line, with status 2', async (line, message) => {
  const cwd = temporaryFolder(FILES);
  const outcome = await superstep(line.split(' '), { cwd, env: { XDG_CONFIG_HOME: cwd } });
  expect(outcome).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^error: .*\n$/) });
  expect(outcome.stderr).toMatch(message);
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(FILES).sort());
});

test('`algorithms` lists the built-ins with their parameters', async () => {
  const { status, stdout } = await superstep(['algorithms']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^pagerank .*\n( .*\n)* {2}damping=/m);
});

test('`init` overwrites nothing', async () => {
  const cwd = temporaryFolder({ 'job.ts': 'mine' });
  expect(await superstep(['init'], { cwd })).toMatchObject({ status: 2 });
  expect(readdirSync(cwd)).toEqual(['job.ts']);
  expect(readFileSync(join(cwd, 'job.ts'), 'utf8')).toBe('mine');
});

test('sizes are read as people and Kubernetes write them', () => {
  expect(['100', '2k', '512MiB', '1.5Gi', '4 GB'].map(bytes)).toEqual([
    100,
    2048,
    2 ** 29,
    3 * 2 ** 29,
    2 ** 32,
  ]);
  for (const text of ['', '0', '-1', 'lots', '4 cows']) expect(() => bytes(text)).toThrow('Give a size');
});
