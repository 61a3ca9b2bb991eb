import { PATH, type Awkward } from './case';

/** Rows that are headers, or only look like them. */
export const HEADERS: Record<string, Awkward> = {
  'types below the header': { input: 'src\tdst\nUInt32\tUInt32\n1\t2\n', graph: '1>2' },
  'longer names below the header': { input: 'from,to\nSource Node,Target Node\na,b\nb,c\n', graph: PATH },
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
  'another header further down': {
    input: 'src,dst\na,b\nfrom,to\nb,c\n',
    graph: PATH,
    warns: 'taken for a header',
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
  'the header again, with another last name': {
    input: 'from,to,w\na,b,1\nFrom,To,Weight\nb,c,2\n',
    graph: 'a>b:1 b>c:2',
  },
  "Jira's header": { input: '|| who || whom ||\n| a | b |\n| b | c |\n', graph: PATH },
};
