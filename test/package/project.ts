// A user's project that has installed the package.
import { join } from 'node:path';
import { temporaryFolder } from '../support/command';
import { TestProcess } from '../support/processes';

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
export const STARTER_INPUT = ['--edges', 'edges.csv', '--param', 'source=home'];

export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  // `npm run` describes this checkout in npm_* variables; a user's shell has none of those.
  const ours = Object.keys(process.env).filter((name) => /^npm_(package|lifecycle|config_local)/.test(name));
  const env = Object.fromEntries(ours.map((name) => [name, undefined]));
  const { status, stdout, stderr } = await new TestProcess(command, args, { cwd, env }).outcome;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export function install(folder: string, ...specs: string[]): Promise<string> {
  return run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...specs);
}

/** A user's project after `npm install SPEC`, `superstep init` and `tsc`. */
export async function projectWith(spec: string): Promise<string> {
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

export async function expectToWork(folder: string, node = process.execPath): Promise<void> {
  const command = join('node_modules', '.bin', 'superstep');
  expect(await run(folder, node, command, 'run', 'sssp', ...STARTER_INPUT)).toBe(DISTANCES);
  expect(await run(folder, node, command, 'run', 'job.ts', ...STARTER_INPUT)).toBe(DISTANCES);
  expect(await run(folder, node, 'built/program.mjs')).toBe('2,2,8,8 true function 3\n');
  expect(await run(folder, node, 'built/program.cjs')).toBe('2,2,8,8 true function 3\n');
  expect(await run(folder, node, '--test', '--test-reporter=tap', 'job.test.mjs')).toContain('# pass 1');
}
