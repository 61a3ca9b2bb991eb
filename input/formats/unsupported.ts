// Formats that have no reader. Their lines have several words, so they could pass for edge lists.

const MOST_SEARCHED = 100_000;

/** Each is tried on the text after any comments. */
const STARTS: [start: RegExp, format: string][] = [
  [/^<(\?xml|!doctype|html|table[ >])/i, 'XML or HTML, but neither GraphML nor GEXF'],
  [/^\[(nodes|vertices)\]\r?\n/i, 'in sections such as [nodes] and [edges]'],
  [/^nodedef>/, 'GDF'],
  [/^\(tlp "/, "Tulip's TLP"],
  [/^LEDA\.GRAPH\b/, 'a LEDA graph'],
  [/^dl[\s,]+n[rc]?\s*=/i, "UCINET's DL"],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data itself'],
  [/^>>(di)?(graph|sparse)6<</, 'graph6'],
  [/^(Weighted)?AdjacencyGraph\s/, "Ligra's adjacency format"],
  [/^H\tVN:Z:/, 'GFA'],
  [/^t (# )?\d+.*\r?\nv \d/, "gSpan's format"],
  [/^(```mermaid\s+)?(graph|flowchart) (T[DB]|BT|LR|RL);?\r?\n.*(--|==|-\.)/, 'a Mermaid diagram'],
  [/^@startuml\b/, 'a PlantUML diagram'],
  [/^(CREATE|MERGE) \(\w*[:) ]/, 'Cypher'],
  [/^(INSERT INTO|CREATE TABLE) [^,\t\n]*\(/, 'SQL'],
  [/^(---\r?\n)?[\w-]+:\r?\n *- /, 'YAML'],
  // A vertex and its degree, then each neighbour with its attributes.
  [/^(\S+ 0\r?\n)*\S+ \d+\r?\n\S+ \{('|\})/, "NetworkX's multiline adjacency list"],
];

/** `text` is `beginning` without its first comments. */
export function unsupportedFormat(text: string, beginning: string, ending: string): string | undefined {
  const start = text.slice(0, MOST_SEARCHED);
  // In these two, the lines that look like comments give the rows their meaning.
  if (isLgl(beginning.slice(0, MOST_SEARCHED), ending)) return 'LGL';
  if (isTgf(start, ending)) return 'Trivial Graph Format';
  return STARTS.find(([pattern]) => pattern.test(start))?.[1];
}

/** `# ann` and then her neighbours, a line for each. */
function isLgl(text: string, ending: string): boolean {
  const marked = text.match(/^#.*/gm) ?? [];
  if (!text.startsWith('#') || !marked.every((line) => /^# \S+$/.test(line))) return false;
  if (ending === 'lgl') return true;
  // An edge list may have such comments too, but they name no vertices.
  const neighbours = new Set(text.match(/^[^#\s]+/gm));
  const named = marked.filter((line) => neighbours.has(line.slice(2)));
  return /\n[^#].*\r?\n# /.test(text) && named.length >= Math.max(2, marked.length / 2) && !isGrouped(text);
}

/** `# ann` above the rows that start with `ann`. */
function isGrouped(text: string): boolean {
  return /^# (\S+)\r?\n\1\s/.test(text);
}

/** Numbered vertices with their labels, a lone `#`, and then the edges. */
function isTgf(text: string, ending: string): boolean {
  const [vertices, edges] = text.split(/^#\r?$/m);
  if (edges === undefined) return false;
  const lines = vertices.trim().split('\n');
  return (
    ending === 'tgf' ||
    (lines.length > 1 &&
      lines.every((line, i) => new RegExp(`^${i + 1} \\D`).test(line)) &&
      /^\s*\d+ \d+/.test(edges))
  );
}
