import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { temporaryFolder } from './command';

/** Paths of PEM files. */
export interface Certificates {
  ca: string;
  cert: string;
  key: string;
}

const CONFIG = `
[req]
distinguished_name = name
[name]
[authority]
basicConstraints = critical, CA:TRUE
[member]
subjectAltName = DNS:localhost, DNS:superstep.test, IP:127.0.0.1
`;

/** A new authority and one certificate for loopback that it signed, made by `openssl`. */
export function makeCertificates(): Certificates {
  const folder = temporaryFolder({ 'openssl.cnf': CONFIG });
  const openssl = (args: string) => execFileSync('openssl', args.split(' '), { cwd: folder, stdio: 'pipe' });
  for (const name of ['ca', 'member']) openssl(`ecparam -name prime256v1 -genkey -noout -out ${name}.key`);
  openssl(
    'req -config openssl.cnf -x509 -new -key ca.key -subj /CN=authority -extensions authority -out ca.pem',
  );
  openssl('req -config openssl.cnf -new -key member.key -subj /CN=member -out member.csr');
  openssl(
    'x509 -req -sha256 -in member.csr -CA ca.pem -CAkey ca.key -set_serial 1 ' +
      '-extfile openssl.cnf -extensions member -out member.pem',
  );
  return { ca: join(folder, 'ca.pem'), cert: join(folder, 'member.pem'), key: join(folder, 'member.key') };
}
