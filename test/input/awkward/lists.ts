import { type Awkward } from './case';

/** Rows that list neighbours, or only seem to. */
export const LISTS: Record<string, Awkward> = {
  'what may be lists, beside a third column': {
    input: 'from,to,year\na,b;c,2020\nb,c,2021\n',
    say: '--src from --dst to',
    graph: 'a>b;c b>c',
  },
  'edges that look like a matrix': {
    input: '0,1,1,0\n1,0,0,1\n1,2,0,0\n2,1,0,0\n',
    say: '--src 1 --dst 2',
    graph: '0>1:1 1>0:0 1>2:0 2>1:0',
  },
  'lists of two and three': { input: '1 2 3\n2 3\n', say: '--input-format adjacency', graph: '1>2 1>3 2>3' },
  'edges with and without a weight': {
    input: '1 2 3\n2 3\n',
    options: { weightUse: 'ignored' },
    say: '--input-format csv',
    graph: '1>2:3 2>3:NaN',
  },
  'lists of names': { input: 'a b c\nb c\nc a\n', say: '--input-format adjacency', graph: 'a>b a>c b>c c>a' },
  'SIF with rows of one length': { input: 'a\tpp\tb\tc\nb\tpd\tc\td\n', graph: 'a>b a>c b>c b>d' },
  'SIF with any types, and a lone vertex': {
    input: { 'x.sif': 'a near b c\nb far d\ne\n' },
    graph: 'a>b a>c b>d e',
  },
  'SIF with scores': { input: { 'x.sif': 'a pp b 0.5\nb pp c 2\n' }, graph: 'a>b:0.5 b>c:2' },
  'an object of lists': { input: '{"a": ["b", "c"], "b": ["c"], "d": []}', graph: 'a>b a>c b>c a b c d' },
  'an object of lists of one length': { input: '{"1": [2], "2": [1]}', graph: '1>2 2>1 1 2' },
  'an object of lists of other things': {
    input: '{"ann": ["tea", "jam"], "bo": ["tea"]}',
    graph: 'ann>tea ann>jam bo>tea ann tea jam bo',
  },
  'an object of pairs': { input: '{"a": [["b", 3]], "b": []}', graph: 'a>b:3 a b' },
  'an object of weights': { input: '{"a": {"b": 3}, "b": {"a": {"weight": 4}}}', graph: 'a>b:3 b>a:4 a b' },
  'an object of parallel edges': {
    input: '{"a": {"b": {"0": {"weight": 3}, "1": {"weight": 4}}}, "b": {}}',
    graph: 'a>b:3 a>b:4 a b',
  },
  'an object of columns': {
    input: '{"source": ["source", "a"], "target": ["a", "target"]}',
    graph: 'source>a a>target',
  },
  "Python's dictionary of lists": { input: '{1: [2, 3],\n 2: [3]}\n', graph: '1>2 1>3 2>3 1 2 3' },
};
