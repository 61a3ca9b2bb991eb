import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { REPOSITORY, temporaryFolder } from '../support/command';
import { TestProcess } from '../support/processes';

jest.setTimeout(600_000);

const PROGRAM = `
import { connect, InputError, local, type Client, type VertexRow } from 'superstep';
import { add } from 'superstep/toolkit';

async function main(): Promise<void> {
  const client: Client = await local({ workers: 1 });
  try {
    const job = await client.run({ algorithm: 'wcc', edges: [[3, 2], [9, 8]] });
    const rows = await job.collect<VertexRow<number>>();
    const missing: unknown = await client.run({ algorithm: 'wcc', edges: 'absent.csv' }).catch((error) => error);
    console.log(rows.map((row) => row.value.toFixed()).join(), missing instanceof InputError, typeof connect, add(1, 2));
  } finally {
    await client.close();
  }
}
void main();
`;

/** Without @types/node and with library checks on, so the package's declarations must stand by themselves. */
const TSCONFIG = {
  compilerOptions: { strict: true, module: 'node20', target: 'es2022', types: [], outDir: 'built' },
  files: ['program.mts', 'program.cts', 'job.ts'],
};

const DISTANCES = 'id,value\nbakery,3\nhome,0\nisland,Infinity\npark,1\nschool,8\n';
const STARTER_INPUT = ['--edges', 'edges.csv', '--param', 'source=home'];

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  // `npm run` describes this checkout in npm_* variables; a user's shell has none of those.
  const ours = Object.keys(process.env).filter((name) => /^npm_(package|lifecycle|config_local)/.test(name));
  const env = Object.fromEntries(ours.map((name) => [name, undefined]));
  const { status, stdout, stderr } = await new TestProcess(command, args, { cwd, env }).outcome;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

function install(folder: string, ...specs: string[]): Promise<string> {
  return run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...specs);
}

/** A user's project after `npm install SPEC`, `superstep init` and `tsc`. */
async function projectWith(spec: string): Promise<string> {
  const folder = temporaryFolder({
    'package.json': '{ "private": true }',
    'tsconfig.json': JSON.stringify(TSCONFIG),
    'program.mts': PROGRAM,
    'program.cts': PROGRAM,
  });
  await install(folder, spec);
  await run(folder, 'npx', '--no', 'superstep', 'init');
  await run(folder, process.execPath, require.resolve('typescript/bin/tsc'));
  return folder;
}

async function expectToWork(folder: string, node = process.execPath): Promise<void> {
  const command = join('node_modules', '.bin', 'superstep');
  expect(await run(folder, node, command, 'run', 'sssp', ...STARTER_INPUT)).toBe(DISTANCES);
  expect(await run(folder, node, command, 'run', 'job.ts', ...STARTER_INPUT)).toBe(DISTANCES);
  expect(await run(folder, node, 'built/program.mjs')).toBe('2,2,8,8 true function 3\n');
  expect(await run(folder, node, 'built/program.cjs')).toBe('2,2,8,8 true function 3\n');
  expect(await run(folder, node, '--test', '--test-reporter=tap', 'job.test.mjs')).toContain('# pass 1');
}

describe('the tarball', () => {
  let project: string;

  beforeAll(async () => {
    const folder = temporaryFolder();
    await run(REPOSITORY, 'npm', 'pack', '--pack-destination', folder);
    project = await projectWith(join(folder, readdirSync(folder)[0]));
  });

  test('gives a working command, and a library for strict ESM and CommonJS programs', async () => {
    await expectToWork(project);
  });

  test('holds only what users need', () => {
    const installed = join(project, 'node_modules', 'superstep');
    const files = readdirSync(installed, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name).slice(installed.length + 1))
      .filter((file) => !file.startsWith('node_modules/'));
    const needed = [
      /^(LICENSE|README\.md|package\.json)$/,
      /^proto\/.*\.proto$/,
      /^cli\/starter\//,
      /^dist\/(index\.|(algorithms|cli|client|input|master|precompiled|shared|worker)\/).*(js|json|bytecode|d\.ts|binpb|html|css|svg|LICENSES\.txt)$/,
    ];
    expect(files.filter((file) => !needed.some((pattern) => pattern.test(file)))).toEqual([]);
    expect(readFileSync(join(installed, 'LICENSE'), 'utf8')).toContain('Apache License');
  });

  test('serves the status page', async () => {
    const command = join(project, 'node_modules', '.bin', 'superstep');
    const running = new TestProcess(command, ['run', 'sssp', ...STARTER_INPUT, '--ui'], { cwd: project });
    const [origin] = await running.prints(/http:\/\/127\.0\.0\.1:\d+\//);
    const page = await (await fetch(origin)).text();
    const assets = Array.from(page.matchAll(/(?:src|href)="([^":]+\.(?:js|css))"/g), ([, path]) => path);
    expect(assets).not.toEqual([]);
    for (const asset of assets) expect((await fetch(new URL(asset, origin))).status).toBe(200);
  });

  test.each([22, 24])('works on Node %i', async (major) => {
    const folder = temporaryFolder({ 'package.json': '{ "private": true }' });
    await install(folder, `node@${major}`);
    const node = join(folder, 'node_modules', 'node', 'bin', 'node');
    expect(await run(folder, node, '--version')).toMatch(`v${major}.`);
    await expectToWork(project, node);
  });
});

test('the last commit builds and works when installed from its git URL', async () => {
  const commit = (await run(REPOSITORY, 'git', 'rev-parse', 'HEAD')).trim();
  await expectToWork(await projectWith(`git+${pathToFileURL(REPOSITORY)}#${commit}`));
});
