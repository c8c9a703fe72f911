import type { Attempt } from './attempt.ts';
import { DPOP_ALGORITHMS, dpopToken } from './possession/dpop.ts';
import { REASONS, type Reason, type ReasonInfo } from './reasons.ts';
import type { Refusal } from './refusal.ts';
import { resourceMetadataUrl } from './resource-metadata.ts';
import { needsStepUp } from './tokens/step-up.ts';

type Attributes = Record<string, string | undefined>;

/** A client cannot go on without these, so `expose_error_code` does not hide them. */
const DPOP_ERRORS: Partial<Record<Reason, string>> = {
  dpop_proof_invalid: 'invalid_dpop_proof',
  dpop_proof_replayed: 'invalid_dpop_proof',
  dpop_nonce_required: 'use_dpop_nonce',
};

function format(scheme: string, attributes: Attributes): string {
  const quoted = (value: string) => value.replace(/["\\]|[^\x20-\x7e]/g, '');
  const given = Object.entries(attributes).flatMap(([name, value]) =>
    value ? `${name}="${quoted(value)}"` : [],
  );
  return `${scheme} ${given.join(', ')}`;
}

function errorOf({ config }: Attempt, refusal: Refusal): Attributes {
  const { reason, status } = refusal;
  if (DPOP_ERRORS[reason]) return { error: DPOP_ERRORS[reason] };
  if (needsStepUp(refusal)) {
    const max_age = config.max_age === null ? undefined : String(Math.floor(config.max_age));
    return {
      error: 'insufficient_user_authentication',
      acr_values: config.acr_values_required?.join(' '),
      max_age,
    };
  }
  // A request without a token gets no error code.
  const { step }: ReasonInfo = REASONS[reason];
  if (!config.expose_error_code || reason === 'credentials_missing' || step === 'login' || step === 'session')
    return {};
  return { error: status === 403 ? 'insufficient_scope' : 'invalid_token' };
}

/** WWW-Authenticate, by RFC 6750 and, where they apply, RFC 9449, 9470 and 9728. */
export function challengeOf(attempt: Attempt, refusal: Refusal): string {
  const { config, exchange } = attempt;
  const error = errorOf(attempt, refusal);
  const realm = new URL(config.issuer).hostname;
  const published = config.publish_resource_metadata
    ? { scope: config.scopes_required?.[0], resource_metadata: resourceMetadataUrl(exchange) }
    : {};
  const mode = config.proof_of_possession_dpop;
  // The error goes with the scheme that the caller used.
  const aboutDpop =
    mode === 'strict' || (mode === 'optional' && dpopToken(exchange.header('authorization')) !== undefined);
  const bearer = format('Bearer', { realm, ...(!aboutDpop && error), ...published });
  const dpop = format('DPoP', {
    realm,
    ...(aboutDpop && error),
    algs: DPOP_ALGORITHMS.join(' '),
    ...published,
  });
  return { off: bearer, optional: `${bearer}, ${dpop}`, strict: dpop }[mode];
}
