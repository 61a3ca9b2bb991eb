import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, superstep } from '../support/command';

/** Runs the command in the example's own header. */
async function runExample(name: string): Promise<string[]> {
  const header = readFileSync(join(REPOSITORY, 'examples', name, 'job.ts'), 'utf8').replace(/\\\n\/\//g, '');
  const { status, stdout, stderr } = await superstep(/^\/\/ +superstep (.*)/m.exec(header)[1].split(/ +/));
  if (status !== 0) throw new Error(stderr);
  return stdout.trim().split('\n').slice(1);
}

test('the shortest-paths example gives the distances from vertex 5', async () => {
  expect(await runExample('shortest-paths')).toEqual(['1,15', '2,12', '3,8', '4,14', '5,0', '6,3']);
});

test('the maximum-value example spreads 6 to every vertex', async () => {
  expect(await runExample('maximum-value')).toEqual(['1,6', '2,6', '3,6', '4,6']);
});

test('the two-hop example finds pairs on a path and none on a triangle', async () => {
  expect(await runExample('two-hop')).toEqual([
    'p1,"[""p3""]"',
    'p2,"[""p4""]"',
    'p3,"[""p1""]"',
    'p4,"[""p2""]"',
  ]);
});
