import { isHttpUrl, issuerBase } from '../provider/documents.ts';
import { plainUrl } from '../provider/http-client.ts';
import { quote } from '../refusal.ts';
import type { Config } from '../schema/index.ts';
import { TENANT_PLACEHOLDER } from '../tokens/claims.ts';
import { advised, type Finding, failed, passed } from './findings.ts';
import type { Subject } from './subject.ts';

/** A Date header has whole seconds, and may be a second old when it is sent. */
const DATE_PRECISION_SECONDS = 2;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** For a provider that has answered. */
export function checkTls({ issuer, ssl_verify }: Config): Finding {
  const { protocol, hostname } = new URL(issuer);
  if (protocol === 'http:') {
    if (LOOPBACK.test(hostname)) return passed('The provider is on loopback, without TLS.');
    return advised('Secrets and tokens travel unencrypted.', "Use the provider's https URL.", 'issuer');
  }
  if (ssl_verify) return passed(`The certificate of ${hostname} is trusted.`);
  return advised(
    'The certificate is not verified, so anyone on the way can pose as the provider.',
    'Turn ssl_verify on. For a private authority, start the proxies with NODE_EXTRA_CA_CERTS.',
    'ssl_verify',
  );
}

export function checkIssuerName({ config, metadata: { issuer } }: Subject): Finding {
  const listed = config.issuers_allowed ?? [];
  const named = `The provider calls itself ${quote(issuer)}`;
  if (issuer.includes(TENANT_PLACEHOLDER)) {
    if (listed.length > 0) return passed(`${named}; the tenants in issuers_allowed are let in.`);
    const fix = "Use one tenant's issuer, or list each tenant's in issuers_allowed.";
    return failed(`${named}, which stands for any tenant.`, fix, 'issuers_allowed');
  }
  if (listed.length > 0 && !listed.includes(issuer)) {
    return advised(
      `${named}, which issuers_allowed does not list. Access tokens with that issuer are refused.`,
      `Unless its access tokens name another issuer, add ${quote(issuer)} to issuers_allowed.`,
      'issuers_allowed',
    );
  }
  if (issuerBase(issuer) === issuerBase(config.issuer) || listed.includes(issuer)) return passed(`${named}.`);
  const confirm = `add ${quote(issuer)} to issuers_allowed`;
  return failed(
    `${named}, not ${plainUrl(config.issuer)}.`,
    isHttpUrl(issuer)
      ? `Set issuer to ${quote(issuer)}. If the gateway is meant to reach it at another address, ${confirm}.`
      : `If this is the right provider, ${confirm}.`,
    'issuer',
  );
}

/** The provider's Date header, and our own time before and after the call that brought it. */
export interface ClockReading {
  theirs: number;
  sentAt: number;
  receivedAt: number;
}

export function checkClock({ leeway }: Config, reading: ClockReading | undefined): Finding {
  if (!reading) return passed("The provider's answers do not tell its time.");
  const { theirs, sentAt, receivedAt } = reading;
  const seconds = Math.round(Math.max(theirs - receivedAt, sentAt - theirs, 0) / 1000);
  if (seconds <= DATE_PRECISION_SECONDS) return passed('The clocks agree.');
  const detail = `The provider's clock is ${seconds} s ${theirs > receivedAt ? 'ahead of' : 'behind'} the gateway's`;
  if (seconds <= leeway) return passed(`${detail}, which leeway covers.`);
  const fix = `Synchronise both clocks with NTP. Until then, set leeway to ${seconds + DATE_PRECISION_SECONDS}.`;
  return failed(`${detail}.`, fix, 'leeway');
}
