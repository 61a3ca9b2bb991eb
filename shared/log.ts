import type { DestinationStream, Logger as PinoLogger } from 'pino';

export type Logger = Pick<PinoLogger, 'debug' | 'info' | 'warn' | 'error'>;

const SILENT: Logger = { debug() {}, info() {}, warn() {}, error() {} };

const SECRET_FIELDS = ['token', 'password', 'authorization', 'key'];

/** JSON lines on standard error, written at once so that a dying process loses none. */
export function createLogger(name: string, level = 'info', stream?: DestinationStream): Logger {
  // A local run logs nothing, and so need not wait for pino to load.
  if (level === 'silent') return SILENT;
  const { pino, destination, stdTimeFunctions } = require('pino') as typeof import('pino');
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
    stream ?? destination({ fd: 2, sync: true }),
  );
}

/** Catches the secrets that sit inside other text, such as a URL in an error's message. */
function hideSecrets(line: string): string {
  return line
    .replace(/:\/\/(?:[^\s"\\/]|\\.)*@/g, '://***@')
    .replace(/(Bearer |password=)(?:[^\s"\\&]|\\.)+/g, '$1***');
}
