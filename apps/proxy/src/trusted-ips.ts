import { ipRange, ipRangeTest } from '@gatehouse/engine/http';
import { StartupError } from '@gatehouse/engine/process';

export function trustedIpTest(ranges: readonly string[]): (address: string) => boolean {
  const bad = ranges.find(ipRange);
  if (bad === undefined) return ipRangeTest(ranges);
  throw new StartupError(`GATEHOUSE_TRUSTED_IPS holds '${bad}', which is no IP address or CIDR range.`);
}
