import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { checkTypes, pagesOf, Reader } from '../docs/reader';
import { COMMAND, REPOSITORY, superstep, temporaryFolder } from '../support/command';
import { askedOfRelease, outputOf, PROGRAMS, RELEASE, RELEASE_COMMAND, RELEASE_PYTHON_BIN } from './release';

jest.setTimeout(600_000);

const pages = pagesOf(RELEASE);

test.each(pages)("the code in the release's $page does what that page says", async ({ page, blocks }) => {
  // grpcurl would need Go. The release's clients make the same calls.
  const last = blocks.findIndex(({ code }) => code.includes('grpcurl '));
  const reader = new Reader(RELEASE, [RELEASE_PYTHON_BIN]);
  await reader.read(page, last < 0 ? blocks : blocks.slice(0, last));
});

test.each(readdirSync(join(RELEASE, 'examples')))(
  "the release's example %s gives the same bytes",
  async (name) => {
    const header = readFileSync(join(RELEASE, 'examples', name, 'job.ts'), 'utf8').replace(/\\\n\/\//g, '');
    const args = /^\/\/ +superstep (.*)/m.exec(header)[1].split(/ +/);
    const run = (command: string) => outputOf(superstep(args, { command, cwd: RELEASE }));
    expect(await run(COMMAND)).toBe(await askedOfRelease(name, () => run(RELEASE_COMMAND)));
  },
);

test('every command of the release still has all its options', async () => {
  const commands = ['run', 'init', 'bundle', 'master', 'worker', 'jobs', 'status', 'results', 'cancel'];
  const optionsOf = async (command: string) => {
    const options = [];
    for (const name of commands) {
      const help = await outputOf(superstep([name, '--help'], { command }));
      for (const [option] of help.matchAll(/(?<=^ {2}(?:-\w, )?)--[\w-]+|(?<=^ {2})-\w/gm))
        options.push(`${name} ${option}`);
    }
    return options;
  };
  const [before, now] = [
    await askedOfRelease('options', () => optionsOf(RELEASE_COMMAND)),
    await optionsOf(COMMAND),
  ];
  expect(before).toContain('run --edges');
  expect(before.filter((option) => !now.includes(option))).toEqual([]);
});

test("TypeScript that was written against the release compiles against today's declarations", async () => {
  const samples = pages.flatMap(({ blocks }) => blocks).filter(({ language }) => language === 'ts');
  const names = await askedOfRelease('exports', async () => exportsOf(join(RELEASE, 'dist', 'index.d.ts')));
  expect(names).toEqual(expect.arrayContaining(['pagerank', 'JobStatus']));
  const folder = temporaryFolder({
    ...Object.fromEntries(samples.map(({ code }, i) => [`sample-${i}.ts`, code])),
    'names.ts': `export type { ${names.join(', ')} } from 'superstep';`,
  });
  for (const [name, source] of Object.entries({
    programs: PROGRAMS,
    examples: join(RELEASE, 'examples'),
    jobs: join(RELEASE, 'bench', 'jobs'),
    'differential/cases': join(RELEASE, 'bench', 'differential', 'cases'),
  })) {
    cpSync(source, join(folder, name), { recursive: true });
  }
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.ts'),
  );
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(REPOSITORY, join(folder, 'node_modules', 'superstep'));
  await checkTypes(folder, files);

  expect(Object.keys(require(REPOSITORY))).toEqual(expect.arrayContaining(Object.keys(require(RELEASE))));
});

function exportsOf(declarations: string): string[] {
  const program = ts.createProgram([declarations], { noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(declarations));
  return checker.getExportsOfModule(module).map(({ name }) => name);
}
