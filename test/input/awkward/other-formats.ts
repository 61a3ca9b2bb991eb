import { weights, type Awkward } from './case';

function tar(files: Record<string, string>): Buffer {
  const entries = Object.entries(files).flatMap(([name, content]) => {
    const header = Buffer.alloc(512);
    header.write(name);
    header.write(content.length.toString(8).padStart(11, '0'), 124);
    header.write('        0', 148);
    header.write('ustar\x0000', 257);
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte, 0)
        .toString(8)
        .padStart(6, '0')}\0`,
      148,
    );
    return [header, Buffer.from(content.padEnd(512, '\0'))];
  });
  return Buffer.concat([...entries, Buffer.alloc(1024)]);
}

/** Graph formats and archives. */
export const OTHER_FORMATS: Record<string, Awkward> = {
  "PACE's edges, which have no letter": {
    input: 'c note\np tw 3 2\n1 2\nc more\n2 3\n',
    graph: '1>2 2>3 1 2 3',
  },
  'lists in brackets after a colon': { input: 'a: [b, c]\nb: [c]\nc: []\n', graph: 'a>b a>c b>c c' },
  'a nickname in a Pajek label': {
    input: '*Vertices 2\n1 "Al "Bo" Cy" 0.0 0.0 ellipse\n2 Di\n*Arcs\n1 2\n',
    graph: 'Al_"Bo"_Cy>Di Al_"Bo"_Cy Di',
  },
  'an archive of two graphs': {
    input: { 'x.tar': tar({ 'a.csv': '1,2\n', 'b.csv': '3,4\n' }) },
    options: { edges: ['g/x.tar'] },
    say: '--member [a.csv]',
    graph: '1>2',
  },
  'an archive of two vertex files': {
    input: { e: '1 2\n', 'x.tar': tar({ 'a.csv': '3\n', 'b.csv': '4\n' }) },
    options: { edges: ['g/e'], vertices: ['g/x.tar'] },
    say: '--vertex-member [a.csv]',
    graph: '1>2 3',
  },
  'an archive of edges and vertices': {
    input: { 'x.tar': tar({ 'edges.csv': '1,2\n', 'nodes.csv': '3\n' }) },
    options: { edges: ['g/x.tar'] },
    say: '--vertices [g/x.tar]',
    graph: '1>2 3',
  },
  'a whole graph given as vertices': {
    input: { e: '1 2\n', v: 'digraph { a -> b }' },
    options: { edges: ['g/e'], vertices: ['g/v'] },
    say: '--edges [g/v] [--vertices none]',
    graph: 'a>b a b',
  },
  "KONECT's two sets of ids": { input: '% bip unweighted\n1 2\n', say: '--input-format csv', graph: '1>2' },
  'a matrix that is not square': {
    input: '%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n',
    say: '--input-format mtx',
    graph: '1>2 1 2',
  },
  'numbers as the labels of edges': {
    input: 'digraph { a -> b [label=4, penwidth=1.5] }',
    options: weights,
    say: '--weight label',
    graph: 'a>b:4 a b',
  },
  'numbers as the labels of edges, which are no weights': {
    input: 'digraph { a -> b [label=4] }',
    options: weights,
    say: '--weight none',
    graph: 'a>b a b',
  },
  'the width of a line': { input: 'digraph { a -> b [penwidth=1.5] }', options: weights, graph: 'a>b a b' },
  "Gephi's Type in JSON": {
    input: '[{"source":"a","target":"b","type":"Directed"},{"source":"b","target":"c","type":"Undirected"}]',
    graph: 'a>b b>c c>b',
  },
  "Cytoscape's one list": {
    input: '[{"data":{"id":"a"}},{"data":{"id":"b"}},{"data":{"id":"e","source":"a","target":"b"}}]',
    graph: 'a>b a b',
  },
  'links that name a key of the nodes, not their place': {
    input:
      '{"nodes":[{"node":1,"name":"a"},{"node":0,"name":"b"}],"links":[{"u":1,"v":0,"properties":{"weight":2}}]}',
    graph: 'a>b:2 a b',
  },
  "Pajek's labels without quotes": {
    input: "*Vertices 2\n1 New York 0.1 0.2\n2 'San Jose' box\n*Arcs\n1 2\n",
    graph: 'New_York>San_Jose New_York San_Jose',
  },
  'GraphML written by hand': {
    input:
      '<graphml><key id="k" for="node" attr.name="label"/><key id="k" for="edge" attr.name="year" attr.type="int"/><graph>' +
      '<node id="1"><data key="k">\n a\n</data></node><node id="2"><data key="k">b</data></node>' +
      '<edge source="1" target="2" weight="3"/></graph></graphml>',
    graph: 'a>b:3 a b',
  },
  'a JSON document taken for lines': {
    input: { 'x.jsonl': '{"nodes":[{"id":1},{"id":2}],"links":[{"source":1,"target":2}]}' },
    say: '--input-format json',
    graph: '1>2 1 2',
  },
  'an archive in which the other file describes vertices': {
    input: { 'x.tar': tar({ 'mail-labels.txt': '1 1\n', 'mail.txt': '1 2\n' }) },
    options: { edges: ['g/x.tar'] },
    say: '--member mail.txt',
    graph: '1>2',
  },
  'a dense matrix': {
    input: '%%MatrixMarket matrix array real general\n%\n2 2\n0\n3\n0.5\n0\n',
    graph: '2>1:3 1>2:0.5 1 2',
  },
  'a dense symmetric matrix': {
    input: '%%MatrixMarket matrix array integer symmetric\n3 3\n0\n4\n0\n0\n5\n6\n',
    graph: '2>1:4 3>2:5 3>3:6 1 2 3',
  },
  'a dense skew matrix': {
    input: '%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n0\n5\n',
    graph: '3>2:5 2>3:-5 1 2 3',
  },
};
