import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, temporaryFolder } from '../support/command';
import { TestProcess } from '../support/processes';
import { expectToWork, install, projectWith, run, STARTER_INPUT } from './project';

jest.setTimeout(600_000);

describe('the tarball', () => {
  let project: string;

  beforeAll(async () => {
    const folder = temporaryFolder();
    // The build is there already, and the test of the git URL covers the script that makes it.
    await run(REPOSITORY, 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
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

  // 22.12 is the first release after Node 20 that `engines` allows.
  test.each(['22.12', '24', '26'])('works on Node %s, with Parquet and Arrow too', async (version) => {
    const folder = temporaryFolder({ 'package.json': '{ "private": true }' });
    await install(folder, `node@${version}`);
    const node = join(folder, 'node_modules', 'node', 'bin', 'node');
    expect(await run(folder, node, '--version')).toMatch(`v${version}.`);
    await expectToWork(project, node);

    const wcc = (...args: string[]) =>
      run(project, node, join('node_modules', '.bin', 'superstep'), 'run', 'wcc', ...args);
    for (const file of ['components.parquet', 'components.arrow']) {
      await wcc('--edges', 'edges.csv', '--out', join(folder, file));
      expect(await wcc('--edges', join(folder, file), '--src', 'id', '--dst', 'value')).toContain(
        'school,bakery',
      );
    }
  });
});
