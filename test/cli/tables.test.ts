// Tables, sorted results and new graphs, from a job on two workers to the command's output.
import { startCluster, type TestCluster } from '../support/cluster';

const FILES = {
  'edges.txt': '1 2 5\n2 3 7\n3 1 5\n3 10 9\n10 3 1\n',
  'jobs.ts': `
    import { buildGraph } from 'superstep';
    const totals = (graph) =>
      graph.edges.toTable()
        .map(({ srcId, attr }) => [srcId, attr])
        .reduceByKey((a, b) => a + b)
        .map(([sender, total]) => ({ sender, total }));
    const jobs = {
      totals,
      none: (graph) => totals(graph).filter(({ total }) => total < 0).select('total', 'sender'),
      rising: (graph) => totals(graph).sortBy(({ total }) => total),
      weights: (graph) => graph.edges.toTable().map(({ attr }) => attr).distinct(),
      uneven: (graph) => graph.parallelize([{ a: 1, b: 4 }, { b: 2, a: 20 }, { a: 30 }, { a: 5, b: 9 }]),
      degrees: (graph) => graph.degrees,
      edges: (graph) => graph.edges,
      *halves({ degrees }) {
        yield degrees.filter((id) => id < 3);
        yield degrees.filter((id) => id >= 3);
      },
      named: (graph) =>
        buildGraph(graph.edges.map(({ srcId, dstId }) => ({ srcId: 'v' + srcId, dstId: 'v' + dstId })))
          .mapVertices((id) => id.length),
    };
    export default (graph, { job }) => jobs[job](graph);`,
};

let cluster: TestCluster;
beforeAll(async () => {
  cluster = await startCluster({ files: FILES });
});

test.each([
  [
    'a table of records has a column for each field',
    'jobs.ts --param job=totals',
    'sender,total 1,5 2,7 3,14 10,1',
  ],
  ['an empty table has the columns that were selected', 'jobs.ts --param job=none', 'total,sender'],
  ['a sorted table keeps its order', 'jobs.ts --param job=rising', 'sender,total 10,1 1,5 2,7 3,14'],
  ['other rows go in the column value', 'jobs.ts --param job=weights', 'value 1 5 7 9'],
  [
    '--sort goes by the last column, whichever field a row has last',
    'jobs.ts --param job=uneven --sort',
    'a,b 5,9 1,4 20,2 30,',
  ],
  [
    '--sort leaves equal vertices in id order',
    'jobs.ts --param job=degrees --sort',
    'id,value 3,4 1,2 2,2 10,2',
  ],
  [
    '--sort orders edges',
    'jobs.ts --param job=edges --sort',
    'src,dst,value 3,10,9 2,3,7 1,2,5 3,1,5 10,3,1',
  ],
  ['--sort orders across yielded sets', 'jobs.ts --param job=halves --sort', 'id,value 3,4 1,2 2,2 10,2'],
  ['a new graph has ids of its own type', 'jobs.ts --param job=named', 'id,value v1,2 v10,3 v2,2 v3,2'],
  ['find has a column for each name', 'find --param pattern=(b)-[]->(a)-[]->(b)', 'b,a 3,10 10,3'],
  ['find counts', 'find --param pattern=(a)-[*3]->(a) --param count=true', 'value 3'],
])('%s', async (_, job, rows) => {
  const { status, stdout, stderr } = await cluster.run(
    `run ${job} --edges edges.txt --workers 2 --partitions 3`.split(' '),
  );
  expect(status === 0 ? stdout : stderr).toBe(`${rows.replaceAll(' ', '\n')}\n`);
});
