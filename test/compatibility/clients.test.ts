import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { transformSync } from 'esbuild';
import { startCluster, type TestCluster } from '../support/cluster';
import { REPOSITORY, superstep } from '../support/command';
import { TestProcess } from '../support/processes';
import { GRAPHS } from './graphs';
import { askedOfRelease, outputOf, PROGRAMS, RELEASE, RELEASE_COMMAND, RELEASE_PYTHON_BIN } from './release';

jest.setTimeout(600_000);

/** The release's own check of every operator, and of the algorithms that GraphX has too. */
const EVERY_OPERATOR = join(RELEASE, 'bench', 'differential', 'job.ts');

let expected: { typeScript: string; python: string };
let cluster: TestCluster;

async function startWithExamples(command?: string): Promise<TestCluster> {
  const started = await startCluster({ command, files: GRAPHS });
  cpSync(join(RELEASE, 'examples'), join(started.folder, 'examples'), { recursive: true });
  const bundle = ['bundle', EVERY_OPERATOR, '--out', 'bundle.cjs'];
  await outputOf(superstep(bundle, { command: RELEASE_COMMAND, cwd: started.folder }));
  return started;
}

function run(
  { folder, token }: TestCluster,
  command: string,
  args: string[],
  PATH = process.env.PATH,
): Promise<string> {
  return outputOf(
    new TestProcess(command, args, { cwd: folder, env: { SUPERSTEP_TOKEN: token, PATH } }).outcome,
  );
}

/** Runs client.ts with the package of a checkout. */
function runTypeScript(on: TestCluster, checkout: string): Promise<string> {
  const project = join(on.folder, checkout === RELEASE ? 'release' : 'today');
  mkdirSync(join(project, 'node_modules'), { recursive: true });
  symlinkSync(checkout, join(project, 'node_modules', 'superstep'));
  const { code } = transformSync(readFileSync(join(PROGRAMS, 'client.ts')), { loader: 'ts' });
  writeFileSync(join(project, 'client.mjs'), code);
  return run(on, process.execPath, [join(project, 'client.mjs'), on.address, 'bundle.cjs']);
}

/** The Python client has the `superstep` command bundle its job files. */
function runPython(on: TestCluster): Promise<string> {
  symlinkSync(RELEASE_COMMAND, join(on.folder, 'superstep'));
  const path = [on.folder, process.env.PATH].join(delimiter);
  return run(on, join(RELEASE_PYTHON_BIN, 'python'), [join(PROGRAMS, 'client.py'), on.address], path);
}

beforeAll(async () => {
  expected = await askedOfRelease('clients', async () => {
    const release = await startWithExamples(RELEASE_COMMAND);
    return { typeScript: await runTypeScript(release, RELEASE), python: await runPython(release) };
  });
  cluster = await startWithExamples();
});

test("the release's TypeScript client and bundle get the same answers from today's cluster", async () => {
  expect(await runTypeScript(cluster, RELEASE)).toBe(expected.typeScript);
});

test("a program for the release's TypeScript client gets the same answers with today's", async () => {
  expect(await runTypeScript(cluster, REPOSITORY)).toBe(expected.typeScript);
});

test("the release's Python client gets the same answers from today's cluster", async () => {
  expect(await runPython(cluster)).toBe(expected.python);
});
