import { pino, destination, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';

export type { Logger };

const SECRET_FIELDS = ['token', 'password', 'authorization', 'key'];

/** JSON lines on standard error, written at once so that a dying process loses none. */
export function createLogger(
  name: string,
  level = 'info',
  stream: DestinationStream = destination({ fd: 2, sync: true }),
): Logger {
  return pino(
    {
      name,
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      redact: {
        paths: SECRET_FIELDS.flatMap((field) => ['', '*.', '*.*.', '*.*.*.'].map((depth) => depth + field)),
        censor: '***',
      },
      hooks: { streamWrite: hideSecrets },
    },
    stream,
  );
}

/** Catches the secrets that sit inside other text, such as a URL in an error's message. */
function hideSecrets(line: string): string {
  return line
    .replace(/:\/\/(?:[^\s"\\/]|\\.)*@/g, '://***@')
    .replace(/(Bearer |password=)(?:[^\s"\\&]|\\.)+/g, '$1***');
}
