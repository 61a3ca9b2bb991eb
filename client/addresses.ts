import { UsageError } from '../shared/errors';

export function checkedAddress(address: string): string {
  const port = /^(?:\[[^\]]+\]|[^\s:/,]+):(\d+)$/.exec(address)?.[1];
  if (port === undefined || Number(port) > 65_535) {
    throw new UsageError(`"${address}" is not an address: write HOST:PORT, such as 127.0.0.1:7470`);
  }
  return address;
}

/** Each entry may itself list several addresses, separated by commas. */
export function masterAddresses(addresses: string | readonly string[]): string[] {
  const all = [addresses].flat().join(',').split(',');
  return [...new Set(all.map((address) => checkedAddress(address.trim())))];
}
