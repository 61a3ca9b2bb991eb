import iconv from 'iconv-lite';
import { PATH, edges, lines, type Awkward } from './case';

/** Ids that are missing, or stand among punctuation. */
export const IDS: Record<string, Awkward> = {
  'NA as an end': {
    input: 'from,to\na,b\nc,NA\nNA,d\n',
    say: '--skip-bad-rows',
    graph: 'a>b c d',
    warns: '2 rows skipped; the first is g, line 3',
  },
  'null, far down': {
    input: `${lines(1200, () => 'a,b')}c,null\n`,
    say: '--skip-bad-rows',
    graph: `${edges(1200, () => 'a>b')} c`,
    warns: '1 row skipped: g, line 1201',
  },
  '\\N among integers': {
    input: '1\t2\n2\t3\n3\t\\N\n',
    say: '--skip-bad-rows',
    graph: '1>2 2>3 3',
    warns: '1 row skipped',
  },
  'null in JSON Lines': {
    input: '{"src":1,"dst":2}\n{"src":3,"dst":null}\n',
    say: '--skip-bad-rows',
    graph: '1>2 3',
    warns: '1 row skipped',
  },
  'Nan and Na': { input: 'from,to\nNan,Na\n', options: { skipBadRows: true }, graph: 'Nan>Na' },
  "Scala's edges": { input: 'Edge(1,2,1)\nEdge(2,3,5)\n', graph: '1>2:1 2>3:5' },
  "Python's tuples": { input: "('a', 'b')\n('b', 'c, d')\n", graph: 'a>b b>c,_d' },
  "NetworkX's tuples": { input: "(1, 2, {'weight': 3, 'k': 1})\n", graph: '1>2:3' },
  "Spark's rows": { input: "Row(dst='b', src='a')\nRow(dst='c', src='b')\n", graph: PATH },
  statements: { input: 'a->b\nb -> c;\n', graph: PATH },
  'statements with quotes and weights': { input: '"a" -> "b" [weight=2];\nb->c 3\n', graph: 'a>b:2 b>c:3' },
  "Cypher's arrows": { input: '(a)-[:KNOWS]->(b)\n(b)-->(c)\n', graph: PATH },
  'names with spaces around an arrow': {
    input: 'Ann Lee -> Bo Ray\nBo Ray -> Cy\n',
    graph: 'Ann_Lee>Bo_Ray Bo_Ray>Cy',
  },
  'items of a list': { input: '- a -> b\n- b -> c\n', graph: PATH },
  'a semicolon after each row': { input: 'a,b;\nb,c;\n', graph: PATH },
  "Python's dictionaries": { input: "{'dst': 'b', 'src': 'a'}\n{'dst': 'c', 'src': 'b'}\n", graph: PATH },
  "NumPy's numbers": { input: '(np.int64(1), np.int64(2), np.float64(0.5))\n', graph: '1>2:0.5' },
  'keys before colons': { input: 'from: a, to: b\nfrom: b, to: c\n', graph: PATH },
  'kinds before colons': { input: 'user:1 item:1\nuser:1 item:2\n', graph: 'user:1>item:1 user:1>item:2' },
  'as many neighbours in each row': {
    input: 'a b c\nb c a\nc a b\n',
    say: '--input-format adjacency',
    graph: 'a>b a>c b>c b>a c>a c>b',
  },
  'a third name that is no neighbour': {
    input: 'a b c\nb c a\nc a b\n',
    say: '--input-format csv',
    graph: 'a>b b>c c>a',
  },
  'other words for no value': {
    input: 'from,to\na,b\nc,n.a.\nd,—\ne," "\n',
    say: '--skip-bad-rows',
    graph: 'a>b c d e',
    warns: '3 rows skipped',
  },
  facts: { input: 'edge(a,b).\nedge(b,c).\n', graph: PATH },
  'an arrow before the neighbours': {
    input: '1 -> 2,3\n2 -> 3,4\n',
    say: '--input-format adjacency',
    graph: '1>2 1>3 2>3 2>4',
  },
  'keys and values': { input: 'src=a dst=b weight=2\nsrc=b dst=c weight=3\n', graph: 'a>b:2 b>c:3' },
  'brackets that belong to them': {
    input: '((a,b),c)\n',
    say: '--input-format csv',
    options: { header: false },
    graph: '((a>b)',
  },
  'a colon before the neighbours': {
    input: '1:2,3\n2:3,4\n7:8\n',
    say: '--input-format adjacency',
    graph: '1>2 1>3 2>3 2>4 7>8',
  },
  'a colon that belongs to them': {
    input: 'a:b,c\nb:c,d\n',
    say: '--input-format csv',
    graph: 'a:b>c b:c>d',
  },
  'lists in a cell': {
    input: 'name,friends\nann,bob;cy\nbob,cy\ncy,ann;bob\n',
    say: ['--header', '--input-format adjacency'],
    graph: 'ann>bob ann>cy bob>cy cy>ann cy>bob',
  },
  "Python's lists in a cell": {
    input: 'node,neighbors\n1,"[2, 3]"\n2,[3]\n3,[]\n',
    say: '--input-format adjacency',
    graph: '1>2 1>3 2>3 3',
  },
  'numbers that belong together': {
    input: '1\t2,3\n2\t3,4\n',
    say: '--input-format csv',
    graph: '1>2,3 2>3,4',
  },
  'words that may be one name': {
    input: 'Oslo New York\nLima New Delhi\n',
    say: '--src 1 --dst 2',
    graph: 'Oslo>New Lima>New',
  },
  'an encoding that cannot be told': {
    input: iconv.encode('Тула,Омск\n', 'cp1251'),
    say: '--encoding [windows-1251]',
    graph: 'Тула>Омск',
  },
  'an encoding that shows late': {
    input: Buffer.from(`${lines(1100, () => `${'a'.repeat(998)},b`)}Jos\xe9,b\n`, 'latin1'),
    say: '--encoding [windows-1252]',
    graph: `${edges(1100, () => `${'a'.repeat(998)}>b`)} José>b`,
  },
  "Python's list of tuples": { input: '[(1, 2), (2, 3)]\n', graph: '1>2 2>3' },
  "Python's list of tuples, over several lines": {
    input: `edges = [\n  ('a', "O'Neil (2)"),\n  ('say "b"', 'c\\'s'),\n]\n`,
    graph: `a>O'Neil_(2) say_"b">c's`,
  },
  "NetworkX's view of its edges": {
    input: "EdgeDataView([('a', 'b', {'weight': 3, 'new': True})])",
    graph: 'a>b:3',
  },
  "R's matrix": { input: '     [,1] [,2]\n[1,]    1    2\n[2,]    2    3\n', graph: '1>2 2>3' },
  "R's matrix with names": { input: '      to  from\n [1,] "b" "a" \n [2,] "c d" "b"\n', graph: 'a>b b>c_d' },
  'single quotes': { input: "'a','b, c'\n'b, c','O''Neil'\n", graph: "a>b,_c b,_c>O'Neil" },
  'single quotes around spaces': { input: "'New York' 'San Jose' 3\n", graph: 'New_York>San_Jose:3' },
  'apostrophes that belong to them': {
    input: "'s-Hertogenbosch,'t Zand\n5',3'\n",
    graph: "'s-Hertogenbosch>'t_Zand 5'>3'",
  },
  'zeros kept for Excel': { input: 'from,to\n="001",12\n12,"=""003"""\n', graph: '001>12 12>003' },
};
