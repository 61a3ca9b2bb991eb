import { PATH, edges, lines, type Awkward } from './case';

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

const SHORT = '7>5 7>6 1>2 3>1 2>7 5>3 6>1 3>2';
const short = (row: (src: string, dst: string, i: number) => string) =>
  lines(8, (i) => row(...(SHORT.split(' ')[i].split('>') as [string, string]), i));

/** The ends are not the first two columns. */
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
    warns: '--src ref --dst who',
  },
  'after a key of letters and digits': {
    input: people('', (a, b, i) => `TX-${90 - i},${a},${b}`),
    graph: PEOPLE,
    warns: '--src 1 --dst 2',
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
    options: { weight: 'none' },
    graph: 'AER>KZN KZN>LED LED>AER',
    warns: '--src 1 --dst 2',
  },
  'after an airline and a flight': {
    input: people('', (a, b, i) => `${['LH', 'BA', 'LH'][i]},${100 + i},${a},${b}`),
    graph: PEOPLE,
    warns: '--src 1 --dst 2',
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
    warns: '--src n --dst who',
  },
  'after each of many airlines and its number': {
    input: ring('', (a, b, i) => `A${i >> 1},${700 - 3 * (i >> 1)},P${a},T${i},P${b}`),
    options: { weight: 'none' },
    graph: RING.replace(/\d+/g, 'P$&'),
    warns: '--src 1 --dst 2',
  },
  'around a name, under a long header': {
    input: 'staff_id,name,reports_to\n11,Ann,13\n12,Bo,13\n13,Cy,19\n',
    say: '--src staff_id --dst reports_to',
    graph: '11>13 12>13 13>19',
  },
  'after a layer, with a weight': {
    input: ring('', (a, b, i) => `${1 + (i >> 4)} ${a} ${b} 1`),
    say: '--src 2 --dst 3',
    graph: RING.replace(/>\d+/g, '$&:1'),
  },
  'after a layer, in a short table of small ids': {
    input: short((a, b, i) => `${1 + (i >> 2)} ${a} ${b} 1`),
    say: '--src 2 --dst 3',
    graph: SHORT.replace(/>\d/g, '$&:1'),
  },
  'after a department, in a short table with few sources': {
    input: 'Sales,3,6\nSales,6,7\nHR,7,4\nSales,7,2\nIT,3,7\nSales,3,1\nSales,3,2\nSales,6,4\n',
    say: '--src 2 --dst 3',
    graph: '3>6 6>7 7>4 7>2 3>7 3>1 3>2 6>4',
  },
  'after row numbers, in a short table of small ids': {
    input: short((a, b, i) => `${i},${a},${b}`),
    say: '--src 2 --dst 3',
    graph: SHORT,
  },
  'after two measures, in a short table of small ids': {
    input: short((a, b, i) => `${2000 - 131 * i},${10010 + (i % 5)},${a},${b}`),
    options: { weight: 'none' },
    say: '--src 3 --dst 4',
    graph: SHORT,
  },
  'after two categories, in a short table of small ids': {
    input: short((a, b, i) => `${['Rome', 'Paris'][i % 2]},${['Clay', 'Grass'][i >> 2]},${a},${b}`),
    options: { weight: 'none' },
    say: '--src 3 --dst 4',
    graph: SHORT,
  },
};
