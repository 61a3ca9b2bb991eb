// Python prints its lists, tuples and dictionaries almost as JSON.

/** A name that the value is assigned to, and a wrapper such as NetworkX's `EdgeView(`. */
const OPENING = /^\s*(?:\w+ *= *)?(\w+\()?(?=[[{])/;
const START = /^(\[\s*(\(|\[\s*['"\d-])|\{\s*('[^']*'|"[^"]*"|-?\d+): *\[)/;

/** Whether a text starts as a list of tuples or lists, or a dictionary of lists. */
export function startsAsPython(text: string): boolean {
  return START.test(text.replace(OPENING, ''));
}

const WORDS: Record<string, string> = {
  '(': '[',
  ')': ']',
  True: 'true',
  False: 'false',
  None: 'null',
  ',': '',
};
const ESCAPES: Record<string, string> = { '"': '\\"', "\\'": "'", '\\x': '\\u00' };
const TOKEN =
  /'([^'\\\n]*(?:\\.[^'\\\n]*)*)'|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|(?<![\d.])(-?\d+)(?=:)|[()]|True|False|None|,(?=\s*[\])}])/g;

/** Lines stay where they are, for messages. What is no such literal comes out as invalid JSON. */
export function pythonAsJson(text: string): string {
  const [opening = '', wrapper] = OPENING.exec(text) ?? [];
  const literal = text.slice(opening.length).trimEnd();
  const json = (wrapper ? literal.replace(/\)$/, '') : literal).replace(TOKEN, (token, quoted, key) => {
    if (quoted === undefined) return key ? `"${key}"` : (WORDS[token] ?? token);
    return `"${quoted.replace(/\\.|"/g, (mark: string) => ESCAPES[mark] ?? mark)}"`;
  });
  return opening.replace(/./g, '') + json;
}
