import { PATH, type Awkward } from './case';

/** Folders, and vertex files beside edge files. */
export const SEVERAL_FILES: Record<string, Awkward> = {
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
  'files of both directions': {
    input: { 0: '# Undirected graph\n1 2\n', 1: '2 3\n' },
    say: '--undirected',
    graph: '1>2 2>3',
  },
};
