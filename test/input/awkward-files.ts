// Small files of the kinds that people really have, each with the graph that its author meant.
import iconv from 'iconv-lite';
import type { Content, Options } from './read-graph';

export interface Awkward {
  /** The edge file, or the files of a folder. */
  input: Content | Record<string, Content>;
  /** Edges as `a>b` or `a>b:weight`, then lone vertices, all separated by spaces. `_` stands for a space. */
  graph: string;
  options?: Options;
  /**
   * Options that the error or a warning must suggest, one after the other. With them the graph is right. What the
   * message leaves to the user to fill in stands in brackets.
   */
  say?: string | string[];
  /** Part of the one warning that the right reading has. */
  warns?: string;
}

const lines = (count: number, line: (i: number) => unknown) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const edges = (count: number, edge: (i: number) => string) => lines(count, edge).trim().replaceAll('\n', ' ');
const weights: Options = { weightUse: 'needed' };
const PATH = 'a>b b>c';
const PEOPLE = 'ann>bob bob>cat eve>fay';
const NUMBERS = '11>12 12>13 21>22';

/** `row` writes one of PEOPLE's edges. */
const people = (header: string, row: (src: string, dst: string, i: number) => string) =>
  header + lines(3, (i) => row(...(PEOPLE.split(' ')[i].split('>') as [string, string]), i));

/** Forty edges among eight numbered vertices, which both ends use. */
const ring = (header: string, row: (src: number, dst: number, i: number) => string) =>
  header + lines(40, (i) => row(101 + (i % 8), 101 + ((i + 1 + (i >> 3)) % 8), i));
const RING = ring('', (a, b) => `${a}>${b}`)
  .trim()
  .replaceAll('\n', ' ');

export const ENDS: Record<string, Awkward> = {
  'around an age': {
    input: ring('patient,age,infected_by\n', (a, b, i) => `${a},${20 + i},${b}`),
    say: '--src patient --dst infected_by',
    graph: RING,
  },
  'after a season and a week': {
    input: ring('season,week,team,opponent\n', (a, b, i) => `${2015 + (i >> 4)},${i % 16},${a},${b}`),
    graph: RING,
  },
  'between columns that describe them': {
    input: ring('host,host_country,guest,guest_country\n', (a, b) => `${a},C${a % 3},${b},C${b % 3}`),
    say: '--src host --dst guest',
    graph: RING,
  },
  'beside categories that are named as ends': {
    input: ring('source_db,target_db,gene,binds\n', (a, b, i) => `db${i % 2},db${i % 3},${a},${b}`),
    say: '--src gene --dst binds',
    graph: RING,
  },
  'after two numbers that share nothing': {
    input: ring('', (a, b, i) => `${900 - ((i * 37) % 400)},${10000 + (i % 13)},${a},${b}`),
    options: { weight: 'none' },
    say: '--src 3 --dst 4',
    graph: RING,
  },
  'after a month': {
    input: ring('', (a, b, i) => `2024-0${1 + (i >> 3)},v${a},v${b}`),
    graph: RING.replace(/\d+/g, 'v$&'),
  },
  'after a key': {
    input: people('order_no,buyer,seller\n', (a, b, i) => `${501 + 6 * i},${a},${b}`),
    graph: PEOPLE,
  },
  'after a key, with names that tell nothing': {
    input: people('ref,who,whom\n', (a, b, i) => `${501 + 6 * i},${a},${b}`),
    graph: PEOPLE,
  },
  'after a key of letters and digits': {
    input: people('', (a, b, i) => `TX-${90 - i},${a},${b}`),
    graph: PEOPLE,
  },
  'after a key, all integers': {
    input: '501 11 12\n507 12 13\n512 21 22\n',
    say: '--src 2 --dst 3',
    graph: NUMBERS,
  },
  'after a key, all small integers': {
    input: '501 1 2\n507 2 3\n512 4 5\n',
    say: '--src 2 --dst 3',
    graph: '1>2 2>3 4>5',
  },
  'after an id': { input: 'id,a,b\n1,2,3\n', graph: '2>3' },
  'after a number for each row': {
    input: lines(40, (i) => `${i} ${i >> 1} ${(i * 7) % 20}`),
    say: '--src 2 --dst 3',
    graph: edges(40, (i) => `${i >> 1}>${(i * 7) % 20}`),
  },
  'after a number for each row, with a length': {
    input: '0 0 1 0.5\n1 0 6 0.5\n2 1 2 0.5\n3 2 3 0.5\n4 3 4 2\n',
    say: '--src 2 --dst 3',
    graph: '0>1:0.5 0>6:0.5 1>2:0.5 2>3:0.5 3>4:2',
  },
  'after seconds': {
    input: '1700000020\t11\t12\n1700000040\t12\t13\n1700000040\t21\t22\n',
    say: '--src 2 --dst 3',
    graph: NUMBERS,
  },
  'after milliseconds': { input: people('', (a, b, i) => `${1700000000000 - i},${a},${b}`), graph: PEOPLE },
  'after the ticks of a clock': {
    input: '20 57 32\n40 57 91\n60 91 32\n80 32 59\n',
    say: '--src 2 --dst 3',
    graph: '57>32 57>91 91>32 32>59',
  },
  'after row numbers that the header leaves out': {
    input: '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n',
    graph: PATH,
  },
  'under a header behind //': { input: '// dst src\n2 1\n', graph: '1>2' },
  'after a date': { input: people('', (a, b, i) => `2024-01-0${i + 1},${a},${b}`), graph: PEOPLE },
  'after a date and a time': {
    input: people('', (a, b, i) => `2024-01-01 10:0${i}:00 ${a} ${b}`),
    say: '--src 3 --dst 4',
    graph: PEOPLE,
  },
  'after a date, under odd names': {
    input: people('when,giver,taker\n', (a, b) => `3/1/2024,${a},${b}`),
    graph: PEOPLE,
  },
  'after a date, with no id shared': {
    input: '2024-01-01,ann,tea\n2024-01-02,bob,jam\n',
    say: '--src 2 --dst 3',
    graph: 'ann>tea bob>jam',
  },
  'after a weight': {
    input: people('', (a, b, i) => `0.${i + 1} ${a} ${b}`),
    graph: 'ann>bob:0.1 bob>cat:0.2 eve>fay:0.3',
  },
  'after a category': {
    input: people('', (a, b) => `friend,${a},${b}`),
    say: '--src 2 --dst 3',
    graph: PEOPLE,
  },
  'after an airline and its number': {
    input: '2B,410,AER,2965,KZN,2990\n2B,410,KZN,2990,LED,2948\n3U,871,LED,2948,AER,2965\n',
    say: '--src 3 --dst 5',
    graph: 'AER>KZN KZN>LED LED>AER',
  },
  'after an airline and a flight': {
    input: people('', (a, b, i) => `${['LH', 'BA', 'LH'][i]},${100 + i},${a},${b}`),
    graph: PEOPLE,
  },
  'after a key that is not in order': {
    input: 'invoice,client,vendor\n88123,11,12\n41002,12,13\n67003,21,22\n',
    say: '--src client --dst vendor',
    graph: NUMBERS,
  },
  'after a key and a time': {
    input: lines(30, (i) => `${5000 + i} ${1700000000 + i} ${(i * 3) % 40} ${(i * 7) % 40}`),
    graph: edges(30, (i) => `${(i * 3) % 40}>${(i * 7) % 40}`),
  },
  'after the steps of a simulation': {
    input: lines(30, (i) => `${i >> 1} ${100 + ((i * 3) % 20)} ${100 + ((i * 7 + 1) % 20)}`),
    say: '--src 2 --dst 3',
    graph: edges(30, (i) => `${100 + ((i * 3) % 20)}>${100 + ((i * 7 + 1) % 20)}`),
  },
  'after a number for each of three roads': {
    input: '0 1 2 0.5\n1 2 3 0.25\n2 3 4 0.5\n',
    say: '--src 2 --dst 3',
    graph: '1>2:0.5 2>3:0.25 3>4:0.5',
  },
  'around an arrow that points back': { input: 'b <- a\nb -> c\n', graph: PATH },
  'around arrows of both kinds': { input: 'a ⇒ b\nb <-> c\n', graph: 'a>b b>c c>b' },
  'after a season and a league': {
    input: people('season,league,home,away\n', (a, b) => `2019,EPL,${a},${b}`),
    graph: PEOPLE,
  },
  'named with _l and _r': {
    input: 'id_l,set_l,id_r,set_r\n0,x,3,x\n1,x,3,x\n2,x,5,x\n',
    graph: '0>3 1>3 2>5',
  },
  'named with A and B': {
    input: people('study,geneA,geneB\n', (a, b, i) => `s${i},${a},${b}`),
    graph: PEOPLE,
  },
  'named with 1 and 2, apart': {
    input: people('name1,age1,name2,age2\n', (a, b) => `${a},30,${b},31`),
    graph: PEOPLE,
  },
  'named alike': { input: people('club,player,player\n', (a, b, i) => `c${i},${a},${b}`), graph: PEOPLE },
  'around a name': {
    input: 'id,name,manager_id\n1,Ann,3\n2,Bo,3\n3,Cy,9\n',
    say: '--src id --dst manager_id',
    graph: '1>3 2>3 3>9',
  },
  'around an arrow': { input: '1 -> 2\n2 -> 3\n', graph: '1>2 2>3' },
  'around a relation': { input: 'TP53 pp MDM2\nMDM2 pd EGFR\n', graph: 'TP53>MDM2 MDM2>EGFR' },
  'around a relation, with no id shared': {
    input: 'ann works_at acme\nbob likes tea\n',
    graph: 'ann>acme bob>tea',
  },
  'around a relation, as integers': {
    input: lines(20, (i) => `${i}\tpart_of\t${i + 1}`),
    graph: edges(20, (i) => `${i}>${i + 1}`),
  },
  'around one of a few words': {
    input: lines(12, (i) => `p${i}\t${['born', 'died'][i % 2]}\tq${i}`),
    say: '--src 1 --dst 3',
    graph: edges(12, (i) => `p${i}>q${i}`),
  },
  'before a period': { input: 'caller,callee,start,end\na,b,10:00,10:05\n', graph: 'a>b' },
  'of which one is named': {
    input: 'target,other,note\n1,2,x\n',
    say: '--src other --dst target',
    graph: '2>1',
  },
  'under a header behind #': {
    input: '#gene1\tgene2\tgene1_id\tnote\na\tb\t4436767\tx\nb\tc\t4435118\ty\n',
    graph: PATH,
  },
  "in Hive's folders": { input: { 'src=a/0.csv': 'dst\nb\n', 'src=b/0.csv': 'dst\nc\n' }, graph: PATH },
  "in Hive's folders, as pyarrow writes numbers": {
    input: { 'src=1/0.csv': '"dst"\n2\n3\n', 'src=5/0.csv': '"dst"\n6\n' },
    graph: '1>2 1>3 5>6',
  },
  "in Hive's folders, with no header": {
    input: { 'src=1/0.csv': '2,0.5\n3,1.5\n', 'src=5/0.csv': '6,2.5\n' },
    graph: '1>2:0.5 1>3:1.5 5>6:2.5',
  },
  'in later files as in the first': {
    input: { 0: people('', (a, b, i) => `2024-01-0${i + 1},${a},${b}`), 1: '2024-02-01,x,y\n' },
    graph: `${PEOPLE} x>y`,
  },
  'in JSON Lines': {
    input: people('', (a, b, i) => JSON.stringify({ n: 7 + i, who: a, whom: b })),
    graph: PEOPLE,
  },
};

/** They resemble the ones above, but the first two columns are the ends. */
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
};

export const WEIGHTS: Record<string, Awkward> = {
  'an index that measures': { input: 'from,to,jaccard_index\na,b,0.5\n', options: weights, graph: 'a>b:0.5' },
  'a rate': {
    input: 'from,to,calls_per_day\na,b,4\n',
    options: weights,
    say: '--weight calls_per_day',
    graph: 'a>b:4',
  },
  'counts that come first and never repeat': {
    input: 'n,word,next_word\n40,a,b\n7,b,c\n19,a,c\n',
    options: weights,
    say: '--weight n',
    graph: 'a>b:40 b>c:7 a>c:19',
  },
  'a lone km': { input: 'from,to,km\na,b,10\n', graph: 'a>b:10' },
  'a score beside a year': { input: 'from,to,year,match_score\na,b,1999,7\n', graph: 'a>b:7' },
  'lone fractions': { input: 'from,to,jaccard\na,b,0.5\n', graph: 'a>b:0.5' },
  'lone integers with an odd name': {
    input: 'from,to,lanes\na,b,2\n',
    options: weights,
    say: '--weight lanes',
    graph: 'a>b:2',
  },
  'the same, for a job that may not want them': {
    input: 'from,to,lanes\na,b,2\n',
    options: { weightUse: 'unknown' },
    say: '--weight none',
    graph: 'a>b',
  },
  'the same, for a job that reads none': {
    input: 'from,to,lanes\na,b,2\n',
    options: { weightUse: 'ignored' },
    graph: 'a>b',
  },
  'a time that may be a duration': {
    input: 'from,to,time\na,b,10\n',
    options: weights,
    say: '--weight time',
    graph: 'a>b:10',
  },
  'two measures': {
    input: 'from,to,cost,length\na,b,3,4\n',
    options: weights,
    say: '--weight cost',
    graph: 'a>b:3',
  },
  'a name that a shell would split': {
    input: 'from,to,n of m\na,b,3\n',
    options: weights,
    say: '--weight 3',
    graph: 'a>b:3',
  },
  'a year, a type and an id': {
    input: 'from,to,year,type,edge_id\na,b,1999,2,7\n',
    options: weights,
    graph: 'a>b',
  },
  'a header behind #': { input: '# u v capacity\n1 2 7\n', options: weights, graph: '1>2:7' },
  'a header behind #, with an id third': { input: '# node1 node2 link_id cost\n1 2 77 3\n', graph: '1>2:3' },
  'a header behind #, with a year third': {
    input: '#u\tv\tyear\n1\t2\t1999\n',
    options: weights,
    graph: '1>2',
  },
  'a header behind #, with odd names': { input: '# who whom ticket_id hours\na b 7001 3\n', graph: 'a>b:3' },
  'a name with "port" in it': {
    input: 'from,to,imports\na,b,7\n',
    options: weights,
    say: '--weight imports',
    graph: 'a>b:7',
  },
  'a unit, and no header': { input: 'a,b,5km\n', options: weights, say: '--weight none', graph: 'a>b' },
  'a dictionary with another key': {
    input: "a b {'km': 5}\n",
    options: weights,
    say: '--weight none',
    graph: 'a>b',
  },
  'a dictionary in JSON': { input: '[["a","b",{"color":"red","weight":3}]]', graph: 'a>b:3' },
  'a dictionary in a cell': { input: 'src,dst,data\na,b,"{""weight"": 3}"\n', graph: 'a>b:3' },
  'a time third': { input: '1 2 1700000000\n', options: weights, say: '--weight none', graph: '1>2' },
  'a time third that is meant': {
    input: '1 2 1700000000\n',
    options: weights,
    say: '--weight 3',
    graph: '1>2:1700000000',
  },
  'decimal commas without quotes': {
    input: 'a,b,0,5\nb,c,0,25\n',
    options: weights,
    say: '--weight none',
    graph: PATH,
  },
  'numbers with a unit': {
    input: 'src,dst,price\na,b,$5\n',
    options: weights,
    say: '--weight none',
    graph: 'a>b',
  },
  'a word among them': { input: 'a,b,heavy\nb,c,2\n', say: '--weight none', graph: PATH },
  'a word in a guessed column': {
    input: 'from,to,km\na,b,far\nb,c,2\n',
    options: { weightUse: 'ignored' },
    graph: 'a>b:NaN b>c:2',
  },
  'an empty one': {
    input: 'src,dst,weight\na,b,\nb,c,2\n',
    options: weights,
    say: '--skip-bad-rows',
    graph: 'b>c:2 a b',
    warns: '1 row skipped',
  },
  'an empty one in a job file': {
    input: 'src,dst,km\na,b,\nb,c,2\n',
    options: { weightUse: 'unknown' },
    say: '--weight km --skip-bad-rows',
    graph: 'b>c:2 a b',
    warns: '1 row skipped',
  },
  'in one file of two': { input: { 0: 'a,b,1\n', 1: 'b,c\n' }, say: '--weight none', graph: PATH },
  'late in JSON Lines': {
    input: `${'{"src":1,"dst":2}\n'.repeat(1000)}{"src":2,"dst":3,"weight":3}\n`,
    options: { weightUse: 'ignored' },
    say: '--weight weight',
    graph: `${edges(1000, () => '1>2:NaN')} 2>3:3`,
  },
  'left out of Matrix Market': {
    input: '%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0.5\n',
    options: { weight: 'none' },
    graph: '1>2 1 2',
  },
};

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
};

export const OTHER_ROWS: Record<string, Awkward> = {
  'types below the header': { input: 'src\tdst\nUInt32\tUInt32\n1\t2\n', graph: '1>2' },
  'longer names below the header': { input: 'from,to\nSource Node,Target Node\na,b\nb,c\n', graph: PATH },
  'totals of a rolled-up report': {
    input: 'from,to,w\na,b,1\nb,c,2\nTotal,All,3\n',
    graph: 'a>b:1 b>c:2',
    warns: 'totals',
  },
  'what may be lists, beside a third column': {
    input: 'from,to,year\na,b;c,2020\nb,c,2021\n',
    say: '--src from --dst to',
    graph: 'a>b;c b>c',
  },
  'the header in another case': { input: 'src,dst\na,b\nSRC,DST\nb,c\n', graph: PATH },
  'the header and its rule again': {
    input: 'from,to\n----,--\na,b\n"From","To"\n----,--\nb,c\n',
    graph: PATH,
  },
  'a header that may be an edge': { input: 'foo,bar\n1,2\n', say: '--header', graph: '1>2' },
  'an edge that may be a header': { input: 'foo,bar\n1,2\n', say: '--no-header', graph: 'foo>bar 1>2' },
  'a header that passes for an edge': {
    input: 'Hero,Comic\nThor,X\nLoki,X\n',
    say: '--header',
    graph: 'Thor>X Loki>X',
  },
  'a header above addresses': {
    input: 'wer,wem\na@x,b@x\nc@x,d@x\ne@x,f@x\n',
    say: '--header',
    graph: 'a@x>b@x c@x>d@x e@x>f@x',
  },
  'a header of lists that may be a list': {
    input: 'node links\na b c\n',
    options: { format: 'adjacency' },
    say: '--header',
    graph: 'a>b a>c',
  },
  'a list that may be a header': {
    input: 'node links\na b\n',
    options: { format: 'adjacency' },
    say: '--no-header',
    graph: 'node>links a>b',
  },
  'an array that may be a header': {
    input: '["from","to"]\n["a","b"]\n',
    say: '--no-header',
    graph: 'from>to a>b',
  },
  "pandas's 0,1 above large ids": {
    input: '0,1\n101,102\n102,103\n',
    say: '--header',
    graph: '101>102 102>103',
  },
  "pandas's 0,1 above small ids": { input: '0,1\n3,1\n1,2\n', say: '--header', graph: '3>1 1>2' },
  'counts above the edges': {
    input: '5 3\n1 2 7\n2 3 8\n3 4 9\n',
    say: '--header',
    graph: '1>2:7 2>3:8 3>4:9',
  },
  'an edge that looks like counts': {
    input: '5 3\n1 2\n2 3\n3 4\n',
    say: '--no-header',
    graph: '5>3 1>2 2>3 3>4',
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
  "psql's footer": { input: ' src | dst\n-----+-----\n a   | b\n b   | c\n(2 rows)\n', graph: PATH },
  "psql's footer, between spaces": { input: 'src dst\na b\nb c\n(2 rows)\n', graph: PATH },
  "SQL Server's footer": { input: 'src  dst\n---- ----\na    b\nb    c\n\n(2 rows affected)\n', graph: PATH },
  "MySQL's box": {
    input: '+---+---+\n| src | dst |\n+---+---+\n| a | b |\n| b | c |\n+---+---+\n2 rows in set (0.00 sec)\n',
    graph: PATH,
  },
  "DuckDB's box": {
    input: '┌───┬───┐\n│ src │ dst │\n│ varchar │ varchar │\n├───┼───┤\n│ a │ b │\n│ b │ c │\n└───┴───┘\n',
    graph: PATH,
  },
  "Polars's box": {
    input:
      'shape: (2, 2)\n┌──┬──┐\n│ src ┆ dst │\n│ --- ┆ --- │\n│ str ┆ str │\n╞══╪══╡\n│ a ┆ b │\n│ b ┆ c │\n└──┴──┘\n',
    graph: PATH,
  },
  'a count that is as wide as the rows': { input: 'a b\nb c\n2 rows\n', graph: PATH },
  'a note that is as wide as the rows': {
    input: 'a b\nb c\nSource: Eurostat\n',
    graph: PATH,
    warns: 'or a note',
  },
  'another header further down': {
    input: 'src,dst\na,b\nfrom,to\nb,c\n',
    graph: PATH,
    warns: 'taken for a header',
  },
  'a README and a backup in the folder': {
    input: { 'README.md': 'My graph\n', 'e.txt': 'a b\nb c\n', 'e.txt~': 'a b\n' },
    graph: PATH,
    warns: 'g/README.md and 1 more like it are not read',
  },
  'labels beside the edges': {
    input: { 'edges.txt': '1 2\n', 'labels.txt': '1 1\n2 1\n' },
    say: '--edges g/edges.txt --vertices g/labels.txt',
    graph: '1>2 1 2',
  },
  'a node file that only its header gives away': {
    input: { 'a.csv': 'src,dst\n1,2\n', 'b.csv': 'user_id,age\n1,30\n2,41\n' },
    say: '--edges g/a.csv --vertices g/b.csv',
    graph: '1>2 1 2',
  },
  'more edges beside the edges': {
    input: { 'edges.txt': '1 2\n', 'more.txt': '3 4\n5 6\n' },
    graph: '1>2 3>4 5>6',
  },
  'a Markdown fence': { input: '```csv\nsrc,dst\na,b\nb,c\n```\n', graph: PATH },
  'prose around a fence': {
    input: 'Here it is:\n```csv\nsrc,dst\na,b\nb,c\n```\nThanks, Ann\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: 'outside the fenced block',
  },
  'the header again, spelled otherwise': {
    input: 'Person A,Person B\na,b\nperson_a,person_b\nb,c\n',
    graph: PATH,
  },
  'vertices that are numbered as the header is': {
    input: 'source 1,target 2\nsource_1,target_2\nb,c\n',
    options: { header: true },
    graph: 'source_1>target_2 b>c',
  },
  'a count of the edges': { input: 'a b\nb c\n2 edges\n', graph: PATH },
  'a table of vertices below': {
    input: 'from,to\na,b\n\nid,name\na,Al\n',
    graph: 'a>b id>name a>Al',
    warns: 'a table of vertices',
  },
  'labels in a folder where no name tells the edges': {
    input: { 'mail-labels.txt': '1 1\n2 1\n3 2\n4 2\n', 'mail.txt': '1 2\n1 3\n' },
    say: '--edges g/mail.txt --vertices g/mail-labels.txt',
    graph: '1>2 1>3 1 2 3 4',
  },
  'edges in a file that is named as vertices are': {
    input: { 'knows.txt': '1 2\n1 3\n', 'users.txt': '1 x\n2 y\n3 z\n' },
    say: '--src 1 --dst 2',
    graph: '1>2 1>3 1>x 2>y 3>z',
  },
  'edges that could be vertices, beside other edges': {
    input: { 'knows.txt': 'a b\na c\n', 'lives.txt': 'a Oslo\nb Rome\nc Oslo\n' },
    graph: 'a>b a>c a>Oslo b>Rome c>Oslo',
    warns: 'g/lives.txt may be a list of vertices',
  },
  'a fence around bare edges': { input: '```\n1 2\n2 3\n```\n', graph: '1>2 2>3' },
  'a Markdown table with odd names': {
    input: '| giver | taker |\n|---|---|\n| a | b |\n| b | c |\n',
    graph: PATH,
  },
  'a row of totals': {
    input: 'from,to,cost\na,b,1\nb,c,2\nTotal,,3\n',
    graph: 'a>b:1 b>c:2',
    warns: 'a row of totals',
  },
  'a row of totals below names': {
    input: 'from,to\na,b\nb,c\nTotal,2\n',
    graph: PATH,
    warns: 'a row of totals',
  },
  'a firm called Total': {
    input: 'firm,year\nShell,7\nTotal,2\n',
    options: { header: true },
    graph: 'Shell>7 Total>2',
  },
  'the header again, with another last name': {
    input: 'from,to,w\na,b,1\nFrom,To,Weight\nb,c,2\n',
    graph: 'a>b:1 b>c:2',
  },
  'a note at the end': {
    input: 'src,dst\na,b\nb,c\nExported by Ann\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'an empty end': {
    input: 'src,dst\n1,2\n5,\n3,4\n',
    say: '--skip-bad-rows',
    graph: '1>2 3>4 5',
    warns: '1 row skipped: g, line 3',
  },
  'a row too wide': {
    input: 'src,dst\na,b\nx,y,z\nb,c\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'a quote that never closes': {
    input: 'src,dst\na,b\n"x,y\nb,c\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'text after a quote': {
    input: 'src,dst\n"a",b\n"x"y,z\nb,"c"\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'a broken line of JSON': {
    input: '{"src":"a","dst":"b"}\n{"src":\n{"src":"b","dst":"c"}\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'a node file among the edge files': {
    input: { 'edges.csv': 'source,target\n1,2\n', 'nodes.csv': 'id,name\n1,Ann\n3,Cy\n' },
    say: '--edges g/edges.csv --vertices g/nodes.csv',
    graph: '1>2 1 3',
  },
  'a node file first, named otherwise': {
    input: { 'people.csv': 'id,name,age\n1,Ann,30\n3,Cy,1\n', 'ties.csv': 'source,target\n1,2\n' },
    say: '--edges g/ties.csv --vertices g/people.csv',
    graph: '1>2 1 3',
  },
  "LDBC's pair of files": {
    input: { 'x.e': '1 2\n', 'x.v': '1\n2\n3\n' },
    say: '--edges g/x.e --vertices g/x.v',
    graph: '1>2 1 2 3',
  },
  'a first vertex that may be a header': {
    input: { e: 'src,dst\na,b\n', v: 'x,y\na,z\n' },
    options: { edges: ['g/e'], vertices: ['g/v'] },
    say: '--header',
    graph: 'a>b a',
  },
  'a first vertex that is no header': {
    input: { e: '1 2\n', v: 'x\n1\n' },
    options: { edges: ['g/e'], vertices: ['g/v'] },
    say: '--no-header',
    graph: '1>2 x 1',
    warns: 'the id "x" is not an integer',
  },
  'a later file with a header of its own': {
    input: { 0: 'src,dst\n1,2\n', 1: 'user,friend\n2,3\n' },
    graph: '1>2 2>3',
  },
  'a directed edge after many undirected': {
    input: `Source,Target,Type\n${lines(1000, () => 'a,b,Undirected')}b,c,Directed\n`,
    say: '--undirected',
    graph: `${edges(1000, () => 'a>b')} b>c`,
  },
  'files of both directions': {
    input: { 0: '# Undirected graph\n1 2\n', 1: '2 3\n' },
    say: '--undirected',
    graph: '1>2 2>3',
  },
};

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
    say: '--member a.csv',
    graph: '1>2',
  },
  'an archive of two vertex files': {
    input: { e: '1 2\n', 'x.tar': tar({ 'a.csv': '3\n', 'b.csv': '4\n' }) },
    options: { edges: ['g/e'], vertices: ['g/x.tar'] },
    say: '--vertex-member a.csv',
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
};
