import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { superstep, temporaryFolder } from '../support/command';
import { PYTHON } from './python';

const ODD = '<b>"a" & b';
const FILES = {
  'edges.csv':
    'src,dst,weight\n007,9223372036854775807,1.5\n9223372036854775807,"<b>""a"" & b",2\n007,"<b>""a"" & b",9\nfar,007,4\n',
  'vertices.csv': 'id,value,open\n007,old,true\n',
  'records.ts': `export default (graph) => graph.mapVertices((id) => ({ size: id.length, half: id.length / 2, list: [id.length] }))
    .mapEdges(({ attr }) => ({ cost: attr, heavy: attr > 3 }));`,
};

/** Each value comes as Python prints it, which shows its type. */
const READ = `
import json, sys, networkx
graph = getattr(networkx, 'read_' + sys.argv[1].split('.')[-1])(sys.argv[1])
shown = lambda data: {name: repr(value) for name, value in data.items() if name not in ('id', 'label')}
ends = lambda *both: ' '.join(both if graph.is_directed() else sorted(both))
print(json.dumps({
    'type': type(graph).__name__,
    'vertices': {id: shown(data) for id, data in graph.nodes(data=True)},
    'edges': {ends(a, b): shown(data) for a, b, data in graph.edges(data=True)},
}))`;

describe.each(['graphml', 'gexf'])('a .%s file', (ending) => {
  async function written(line: string) {
    const cwd = temporaryFolder(FILES);
    const path = join(cwd, `graph.${ending}`);
    expect(
      await superstep(['run', ...line.split(' '), '--edges', 'edges.csv', '--out', path], { cwd }),
    ).toMatchObject({ status: 0 });
    return { path, graph: JSON.parse(execFileSync(PYTHON, ['-c', READ, path]).toString()) };
  }

  test('has the direction, the weights, the columns and the values, for NetworkX and for us', async () => {
    const { path, graph } = await written('sssp --param source=007 --vertices vertices.csv');
    expect(graph).toEqual({
      type: 'DiGraph',
      vertices: {
        '007': { value: '0.0', input_value: "'old'", open: 'True' },
        '9223372036854775807': { value: '1.5' },
        [ODD]: { value: '3.5' },
        far: { value: 'inf' },
      },
      edges: {
        '007 9223372036854775807': { weight: '1.5' },
        [`9223372036854775807 ${ODD}`]: { weight: '2.0' },
        [`007 ${ODD}`]: { weight: '9.0' },
        'far 007': { weight: '4.0' },
      },
    });
    const again = await superstep(['run', 'sssp', '--edges', path, '--param', 'source=007']);
    expect(again.stdout).toBe('id,value\n007,0\n9223372036854775807,1.5\n"<b>""a"" & b",3.5\nfar,Infinity\n');
  });

  test('has each undirected edge once, and marks those of a spanning forest', async () => {
    const { graph } = await written('spanning-forest --undirected');
    expect(graph.type).toBe('Graph');
    expect(graph.edges).toEqual({
      '007 9223372036854775807': { weight: '1.5', value: '1.5', in_result: 'True' },
      [`9223372036854775807 ${ODD}`]: { weight: '2.0', value: '2.0', in_result: 'True' },
      [`007 ${ODD}`]: { weight: '9.0', in_result: 'False' },
      '007 far': { weight: '4.0', value: '4.0', in_result: 'True' },
    });
  });

  test("has a typed attribute for each field of a job's records", async () => {
    const { graph } = await written('records.ts');
    expect(graph.vertices.far).toEqual({ size: '3', half: '1.5', list: "'[3]'" });
    expect(graph.edges['far 007']).toEqual({ cost: '4.0', heavy: 'True' });
  });
});
