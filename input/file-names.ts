// What a file's name says about its content, in a folder or an archive.

const DOCUMENTATION = [
  /(?<![a-z])read[ _-]?me(?![a-z])/i,
  /^(licen[cs]e(-[\w.-]+)?|copying|notice|citation|changelog|notes?|about|info|description)(\.txt)?$/i,
  /\.(md|rst|html?|pdf|docx?|rtf|bib|cff|png|jpe?g|svg|properties|py|ipynb|sh|r|m|ya?ml)$/i,
  // KONECT's and Netzschleuder's facts about a graph.
  /^meta\.(?!csv|tsv)|^gprops\.csv$/,
];
const VERTICES = /(?<![a-z])(nodes?|vertex|vertices)(list|names?|labels?)?(?![a-z])|^ent\.|\.v$|_coord\./i;
const EDGES =
  /(?<![a-z])(edges?|links?|arcs|rels|relationships|cites)(list)?(?![a-z])|^out\.|\.e$|_net\.tntp$/i;
/** These say so only beside a file that is named for its edges. */
const VERTEX_DETAILS =
  /(?<![a-z])(labels?|names|ids|feat(ure)?s?|attr(ibute)?s?|content|targets?|classes|communities|metadata|users|people)(?![a-z])/i;

export function isDocumentation(path: string): boolean {
  return DOCUMENTATION.some((name) => name.test(lastPart(path)));
}

/** As an editor leaves one. */
export function isBackup(path: string): boolean {
  return /(\.bak|\.orig|~)$/i.test(path);
}

export function holdsEdges(path: string): boolean {
  return EDGES.test(lastPart(path));
}

export function holdsVertices(path: string): boolean {
  return VERTICES.test(lastPart(path)) && !holdsEdges(path);
}

export function mayDescribeVertices(path: string): boolean {
  return VERTEX_DETAILS.test(lastPart(path)) && !holdsEdges(path);
}

/** As `part-0.csv` and `part-1.csv`, or the files of two partitions. */
export function areOfOneSeries(a: string, b: string): boolean {
  const start = (path: string) => /^\D*/.exec(lastPart(path))![0];
  return start(a) === start(b);
}

function lastPart(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
