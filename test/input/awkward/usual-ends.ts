import { PATH, edges, lines, type Awkward } from './case';

const NAMES = ['ann', 'bob', 'cat', 'dan', 'eve', 'fay'];

/** The first two columns are the ends, though something suggests otherwise. */
export const USUAL_ENDS: Record<string, Awkward> = {
  'ranks that are vertices': {
    input: 'rank,peer,bytes\n0,1,64\n1,2,32\n2,0,64\n',
    graph: '0>1:64 1>2:32 2>0:64',
  },
  'groups of rows under comments': { input: '# a\na b\n# b\nb c\n', graph: PATH },
  'types as vertices': { input: 'from,to\nint,long\nlong,double\n', graph: 'int>long long>double' },
  ratings: { input: '1 101 5\n2 102 3\n3 103 1\n', graph: '1>101:5 2>102:3 3>103:1' },
  'ratings with times': {
    input: '1,10,4,964982703\n1,30,4,964981247\n2,10,5,964982224\n',
    graph: '1>10:4 1>30:4 2>10:5',
  },
  'an order, a product and a quantity': {
    input: 'order_id,product_id,quantity\n1,7,7\n2,8,2\n3,7,8\n',
    graph: '1>7:7 2>8:2 3>7:8',
  },
  'a tree with weights': {
    input: lines(60, (i) => `${i + 1} ${i >> 1} ${(i * 7) % 30}`),
    graph: edges(60, (i) => `${i + 1}>${i >> 1}:${(i * 7) % 30}`),
  },
  'a path with weights': {
    input: lines(30, (i) => `${i} ${i + 1} ${i + 2}`),
    graph: edges(30, (i) => `${i}>${i + 1}:${i + 2}`),
  },
  'a star with weights': {
    warns: 'if its ends are not',
    input: lines(30, (i) => `0 ${i + 1} ${30 - i}`),
    graph: edges(30, (i) => `0>${i + 1}:${30 - i}`),
  },
  'a loop in the first row': { input: 'ann,ann\nbob,cat\ndan,eve\n', graph: 'ann>ann bob>cat dan>eve' },
  'one edge three times': { input: 'a b 1\na b 4\na b 3\n', graph: 'a>b:1 a>b:4 a>b:3' },
  'ids of ten digits': {
    input: '1000000001 1500000002 3\n1000000005 1700000009 1\n',
    graph: '1000000001>1500000002:3 1000000005>1700000009:1',
  },
  'people and their countries': {
    input: 'u1,u7,US,DE\nu2,u8,DE,US\nu3,u9,US,US\n',
    graph: 'u1>u7 u2>u8 u3>u9',
  },
  'people, firms and posts': {
    input: 'person,company,post\nann,acme,cook\nbob,acme,clerk\ncy,zinc,pilot\n',
    graph: 'ann>acme bob>acme cy>zinc',
  },
  'teams before their goals': {
    input: 'home,away,goals1,goals2\na,b,1,2\nb,c,2,1\n',
    options: { weight: 'none' },
    graph: PATH,
  },
  'labelled edges with capitals': { input: 'Ann Bob Friend\nBob Cy Enemy\n', graph: 'Ann>Bob Bob>Cy' },
  'a name that starts others too': { input: 'Al Bob friend\nAl Cy foe\n', graph: 'Al>Bob Al>Cy' },
  'a spaced dash in an id': { input: 'Song - Live,5\nTune - Demo,7\n', graph: 'Song_-_Live>5 Tune_-_Demo>7' },
  'an arrow in an id': { input: 'x->f y\ny->g z\n', graph: 'x->f>y y->g>z' },
  'dashes in an id': { input: 'x--y 5\ny--z 6\n', graph: 'x--y>5 y--z>6' },
  'quoted names with spaces': { input: '"New York" "San Jose" road\n', graph: 'New_York>San_Jose' },
  'ids with a colon': { input: 'GO:1,abc\nGO:2,abd\n', graph: 'GO:1>abc GO:2>abd' },
  'ids with a comma': { input: 'Lee\tLee, Ann\nLee, Ann\tRay, Bo\n', graph: 'Lee>Lee,_Ann Lee,_Ann>Ray,_Bo' },
  'ids with brackets': { input: 'f(x),g(x)\n(a),(b)\n', graph: 'f(x)>g(x) (a)>(b)' },
  'a comment as wide as the rows': { input: '# my small graph\n1 2 3\n', graph: '1>2:3' },
  'folders that hold no end': { input: { 'day=1/0.csv': 'a,b\n', 'day=2/0.csv': 'b,c\n' }, graph: PATH },
  'a few names that come again in a later column': {
    input: 'ann,1570168,cat\nbob,2203688,dan\ncat,2116579,pam\ngus,2472934,bob\n',
    graph: 'ann>1570168 bob>2203688 cat>2116579 gus>2472934',
    warns: '--src 1 --dst 3',
  },
  'three rows, whose sources differ by chance': {
    input: 'flow,sink,city\n1055,u64,Riga\n1027,u66,Oslo\n1056,u67,Kiev\n',
    graph: '1055>u64 1027>u66 1056>u67',
  },
  'three rows, with a count that equals an id by chance': {
    input: 'flow,sink,pages\nu12,10,38\nu2,0,0\nu38,8,81\n',
    graph: 'u12>10 u2>0 u38>8',
  },
  'ids that come again, before two columns of names': {
    input: lines(40, (i) => `${1000 + (i >> 1)},${NAMES[i % 6]},${NAMES[(i + 1) % 6]}`),
    graph: edges(40, (i) => `${1000 + (i >> 1)}>${NAMES[i % 6]}`),
    warns: '--src 2 --dst 3',
  },
  'keys that are vertices, before two columns of names': {
    input: lines(40, (i) => `${1000 + i},${NAMES[i % 6]},${NAMES[(i + 1) % 6]}`),
    say: '--src 1 --dst 2',
    graph: edges(40, (i) => `${1000 + i}>${NAMES[i % 6]}`),
  },
  'authors, papers and a count that often equals a paper': {
    input: `author,paper,pages\n${lines(40, (i) => `a${i % 17},${20 + (i % 19)},${20 + (i % 23)}`)}`,
    graph: edges(40, (i) => `a${i % 17}>${20 + (i % 19)}`),
    warns: '--src paper --dst pages',
  },
};
