import { superstep, temporaryFolder } from '../support/command';

const FILES = { 'roads.csv': 'from,to,km\na,b,10\nb,c,\na,b,5\nc,c,1\nx,NA,2\n' };

test('info describes the graph in words', async () => {
  const { stdout, stderr } = await superstep(['info', '--edges', 'roads.csv'], {
    cwd: temporaryFolder(FILES),
  });
  expect(stdout).toMatch(/^roads.csv: comma-separated, .*"from" → "to", weight "km"/);
  expect(stdout).toMatch(/First edges\n +a +→ +b +weight 10\n +b +→ +c\n/);
  expect(stdout).toMatch(/Components +2 +the largest has 60% of the vertices \(3\)/);
  expect(stdout).toMatch(/Busiest vertices\n +b +degree 3\n/);
  expect(stderr).toContain('warning: roads.csv, line 6: the id "NA" may stand for a missing value');
});

test('info --json takes the input options of run', async () => {
  const options = [
    '--json',
    '--skip-bad-rows',
    '--simple',
    '--undirected',
    '--weight',
    'none',
    '--workers',
    '2',
  ];
  const { stdout } = await superstep(['info', '--edges', 'roads.csv', ...options], {
    cwd: temporaryFolder(FILES),
  });
  expect(JSON.parse(stdout)).toMatchObject({
    ...{ vertices: 4, edges: 2, loops: 0, components: 2, largestComponent: 3, maxDegree: 2 },
    ...{ directed: false, weighted: false, warnings: [expect.stringContaining('1 row skipped')] },
  });
});

test('skipping every row is an error, not an empty graph', async () => {
  const { stderr } = await superstep(['info', '--edges', 'g', '--skip-bad-rows'], {
    cwd: temporaryFolder({ g: 'from,to\na,\nb,\n' }),
  });
  expect(stderr).toContain('error: no row is an edge: 2 rows skipped');
});

test('pagerank uses the weights that --weight names, and otherwise says that it ignores them', async () => {
  const cwd = temporaryFolder({ g: 'src,dst,weight\nhub,big,99\nhub,small,1\nbig,hub,1\nsmall,hub,1\n' });
  const run = (...more: string[]) => superstep(['run', 'pagerank', '--edges', 'g', ...more], { cwd });
  const [plain, weighted] = await Promise.all([run(), run('--weight', 'weight')]);
  expect(plain.stdout).toMatch(/big,0.2567/);
  expect(plain.stderr).toContain('warning: pagerank ignores the weights; say --param weighted=true');
  expect(weighted.stdout).toMatch(/big,0.459[34].*small,0.0541/s);
  expect(weighted.stderr).not.toContain('ignores');
});
