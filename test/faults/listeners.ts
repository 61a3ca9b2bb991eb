import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

const LISTENING = '0A';
const LOOPBACK = '0100007F';

/** The TCP addresses on which a process listens, as Linux lists them; a host other than 127.0.0.1 stays in hex. */
export function listenersOf(pid: number): string[] {
  const open = readdirSync(`/proc/${pid}/fd`).map((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return 'closed meanwhile';
    }
  });
  return readdirSync(`/proc/${pid}/net`)
    .filter((table) => /^tcp6?$/.test(table))
    .flatMap((table) => readFileSync(`/proc/${pid}/net/${table}`, 'utf8').split('\n'))
    .map((row) => row.trim().split(/\s+/))
    .filter((columns) => columns[3] === LISTENING && open.includes(`socket:[${columns[9]}]`))
    .map((columns) => columns[1].split(':'))
    .map(([host, port]) => `${host === LOOPBACK ? '127.0.0.1' : host}:${parseInt(port, 16)}`)
    .sort();
}
