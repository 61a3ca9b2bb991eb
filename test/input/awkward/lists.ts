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
};
