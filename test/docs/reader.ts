import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { TestCluster } from '../support/cluster';
import { COMMAND, REPOSITORY, temporaryFolder } from '../support/command';
import { TestProcess, type Outcome } from '../support/processes';
import { startRedis } from '../support/redis';
import { blocksOf, patternOf, type Block } from './blocks';

const DOCUMENTED_MASTER = '127.0.0.1:7470';
const RUNNERS = { sh: ['bash', '-eo', 'pipefail'], ts: ['node'], js: ['node'], python: ['python'] };

/** The pages of a checkout that have code to run. */
export function pagesOf(checkout: string): { page: string; blocks: Block[] }[] {
  return [...readdirSync(checkout), ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)]
    .filter((page) => page.endsWith('.md'))
    .map((page) => ({ page, blocks: blocksOf(readFileSync(join(checkout, page), 'utf8')) }))
    .filter(({ blocks }) =>
      blocks.some(({ language, marks }) => language in RUNNERS && !marks.has('not-run')),
    );
}

/** A reader who follows one page from top to bottom, in a folder with the examples and the command. */
export class Reader {
  private readonly folder = temporaryFolder({ 'package.json': '{ "type": "module" }' });
  private cluster?: TestCluster;
  private last?: Outcome;

  /** The examples are those of `checkout`, the package and the command this one's. `tools` are folders for PATH. */
  constructor(
    checkout: string,
    private readonly tools: string[],
  ) {
    cpSync(join(checkout, 'examples'), join(this.folder, 'examples'), { recursive: true });
    mkdirSync(join(this.folder, 'node_modules', '.bin'), { recursive: true });
    symlinkSync(REPOSITORY, join(this.folder, 'node_modules', 'superstep'));
    symlinkSync(COMMAND, join(this.folder, 'node_modules', '.bin', 'superstep'));
    chmodSync(COMMAND, 0o755);
  }

  async read(page: string, blocks: Block[]): Promise<void> {
    for (const block of blocks) {
      await this.follow(block).catch((error) => {
        throw new Error(`${page}:${block.line}: ${error.message}`);
      });
    }
  }

  private async follow(block: Block): Promise<void> {
    const { marks, code, language } = block;
    if (marks.has('not-run')) this.last = undefined;
    else if (marks.has('file')) this.save(marks.get('file')!, code);
    else if (marks.has('output')) expect(this.last?.stdout).toMatch(new RegExp(`^${patternOf(code)}$`));
    else if (marks.has('stderr')) this.expectAmongErrorLines(code);
    else if (language in RUNNERS) this.last = await this.run(block);
  }

  /** Saves the page's files and its TypeScript samples without running anything. Gives the paths of the TypeScript. */
  saveTypeScript(blocks: Block[]): string[] {
    return blocks.flatMap(({ marks, language, line, code }) => {
      const name = marks.get('file') ?? `line-${line}.${language}`;
      if (marks.has('not-run') || !(marks.has('file') || language === 'ts')) return [];
      this.save(name, code);
      return name.endsWith('.ts') ? [join(this.folder, name)] : [];
    });
  }

  private expectAmongErrorLines(lines: string): void {
    for (const line of lines.trimEnd().split('\n')) {
      expect(this.last?.stderr).toMatch(new RegExp(patternOf(line)));
    }
  }

  private save(name: string, content: string): void {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    writeFileSync(join(this.folder, name), content);
  }

  private async run(block: Block): Promise<Outcome> {
    const { line, language, marks } = block;
    let { code } = block;
    const folders = [join(this.folder, 'node_modules', '.bin'), ...this.tools, process.env.PATH];
    const env: Record<string, string> = {
      PATH: folders.join(delimiter),
      XDG_CONFIG_HOME: this.folder,
      XDG_DATA_HOME: this.folder,
    };
    if (marks.has('cluster')) {
      const { address, token } = (this.cluster ??= await this.startCluster());
      Object.assign(env, { SUPERSTEP_MASTER: address, SUPERSTEP_TOKEN: token });
      code = code.replaceAll(DOCUMENTED_MASTER, address);
    }
    if (language === 'ts') code = transformSync(code, { loader: 'ts' }).code;
    // This folder is installed already; test/package covers installing.
    if (language === 'sh') code = code.replaceAll('npm install && ', '');

    const script = `line-${line}.${language === 'ts' ? 'js' : language}`;
    this.save(script, code);
    const [command, ...args] = RUNNERS[language];
    const outcome = await new TestProcess(command, [...args, script], { cwd: this.folder, env }).outcome;
    if (outcome.status !== Number(marks.get('status') ?? 0)) {
      throw new Error(`ended with ${outcome.status}:\n${outcome.stdout}${outcome.stderr}`);
    }
    return outcome;
  }

  private async startCluster(): Promise<TestCluster> {
    const cluster = new TestCluster((await startRedis()).url, { workerArgs: ['--data-dir', this.folder] });
    await cluster.addMaster();
    await cluster.addWorkers(2);
    return cluster;
  }
}

/** Compiles files as a user's strict project would. */
export async function checkTypes(folder: string, files: string[]): Promise<void> {
  const typeRoots = [join(dirname(require.resolve('@types/node/package.json')), '..')];
  const settings = { strict: true, noEmit: true, skipLibCheck: true, target: 'es2023', module: 'preserve' };
  const compilerOptions = { ...settings, lib: ['es2023'], types: ['node'], typeRoots };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  const tsc = new TestProcess('node', [require.resolve('typescript/bin/tsc')], { cwd: folder });
  expect(await tsc.outcome).toMatchObject({ status: 0, stdout: '' });
}
