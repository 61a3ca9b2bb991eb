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

test('the record-linkage example joins records through others, and takes a score at the threshold', async () => {
  expect(await runExample('record-linkage')).toEqual([
    'help-5,Maria Okafor-Bell,maria.bell@example.com,3',
    'crm-102,Jonas Lindqvist,jonas.l@example.org,2',
    'help-8,"Raman, Priya",priya@example.com,2',
    'crm-103,Wei Chen,wei.chen@example.net,1',
    'help-9,Tomás Ferreira,tomas.f@example.org,1',
    'shop-31,Wei Cheng,wcheng@example.com,1',
  ]);
});

// The file has two more rings: one closes with a payment of 120, and Iris Media pays before it is paid.
test('the transfer-rings example gives each ring of large transfers in order once', async () => {
  expect(await runExample('transfer-rings')).toEqual([
    'Alder Trading,Birch Holdings > Cedar Imports,2025-03-03,50000,48500',
    'Cedar Imports,Dune Logistics > Elm Consulting > Fjord Marine,2025-03-10,31000,29500',
    'Gorse Foods,Heath Farms,2025-03-05,18000,17500',
  ]);
});

test('the friend-suggestions example counts mutual friends, and suggests no friend', async () => {
  expect(await runExample('friend-suggestions')).toEqual([
    ...['Amara,Esra,3', 'Bruno,Dmitri,2', 'Bruno,Farid,1', 'Chloe,Dmitri,2', 'Chloe,Farid,1'],
    ...['Dmitri,Bruno,2', 'Dmitri,Chloe,2', 'Esra,Amara,3', 'Farid,Bruno,1', 'Farid,Chloe,1'],
  ]);
});
