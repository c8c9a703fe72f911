import { BlockList, isIP } from 'node:net';
import { StartupError } from '@gatehouse/engine/process';

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

export function trustedIpTest(ranges: readonly string[]): (address: string) => boolean {
  if (ranges.length === 0) return () => false;
  const list = new BlockList();
  for (const range of ranges) {
    const [, address = '', bits] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
    const allBits = isIP(address) === 6 ? 128 : 32;
    if (!isIP(address) || Number(bits) > allBits) {
      throw new StartupError(`GATEHOUSE_TRUSTED_IPS holds '${range}', which is no IP address or CIDR range.`);
    }
    list.addSubnet(address, Number(bits ?? allBits), familyOf(address));
  }
  return (address) => isIP(address) !== 0 && list.check(address, familyOf(address));
}
