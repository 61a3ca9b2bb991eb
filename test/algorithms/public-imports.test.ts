import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, superstep, temporaryFolder } from '../support/command';

const FOLDER = join(REPOSITORY, 'algorithms');
const IMPORT = /^import (?:type )?\{([^}]*)\} from '([^']+)';/gm;
const read = (path: string) => readFileSync(path, 'utf8');

test('the built-ins import only what a job can', () => {
  const offered = (...paths: string[]) => paths.flatMap((path) => read(join(REPOSITORY, path)).match(/\w+/g));
  const names = offered('index.ts', 'algorithms/index.ts', 'algorithms/toolkit/index.ts');
  const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter(
    (file) => file.endsWith('.ts') && !/^(toolkit|catalog|index|info)\b/.test(file),
  );
  expect(files).toContain('scc.ts');
  const hidden = files.flatMap((file) =>
    [...read(join(FOLDER, file)).matchAll(IMPORT)]
      // A built-in with a folder of its own may import from there.
      .filter(([, , from]) => !(file.includes('/') && from.startsWith('./')))
      .flatMap(([, list]) => list.match(/\w+/g).filter((name) => !names.includes(name)))
      .map((name) => `${file}: ${name}`),
  );
  expect(hidden).toEqual([]);
});

test('a copy of a built-in runs as a job', async () => {
  const copy = read(join(FOLDER, 'k-core.ts'))
    .replace(/'\.\.\/shared\/.*'/g, "'superstep'")
    .replace("'./toolkit'", "'superstep/toolkit'");
  const cwd = temporaryFolder({
    'job.ts': `${copy}\nexport default (graph) => kCore(graph);`,
    'edges.txt': '1 2\n2 3\n3 1\n3 4\n',
  });
  const { stdout } = await superstep(['run', 'job.ts', '--edges', 'edges.txt'], { cwd });
  expect(stdout).toBe('id,value\n1,2\n2,2\n3,2\n4,1\n');
});
