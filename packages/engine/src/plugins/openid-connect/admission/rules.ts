import type { Attempt } from '../attempt.ts';
import type { Identity } from '../identity.ts';
import { quote, Refusal } from '../refusal.ts';
import type { Config } from '../schema/index.ts';
import { claimValues, findClaim, pointsTo, tokenSources, userSources } from './claim-sources.ts';

const CLAIM_RULES = [
  { name: 'scopes', reason: 'scope_missing', sourcesOf: tokenSources },
  { name: 'audience', reason: 'audience_missing', sourcesOf: tokenSources },
  { name: 'groups', reason: 'group_missing', sourcesOf: userSources },
  { name: 'roles', reason: 'role_missing', sourcesOf: userSources },
] as const;

const wordsOf = (entry: string) => entry.split(' ').filter(Boolean);

export function unmetClaimRule(config: Config, identity: Identity): Refusal | undefined {
  for (const { name, reason, sourcesOf } of CLAIM_RULES) {
    const required = config[`${name}_required`];
    if (!required?.length) continue;
    const path = config[`${name}_claim`];
    const values = claimValues(sourcesOf(identity), path);
    if (values instanceof Refusal) return values;
    if (required.some((entry) => wordsOf(entry).every((word) => values.includes(word)))) continue;
    return new Refusal(reason, {
      expected: quote(required.map((entry) => wordsOf(entry).join(' and ')).join(', or ')),
      received: values.length > 0 ? quote(values.join(', ')) : `(no ${path.join('.')} claim)`,
    });
  }
  return undefined;
}

export function checkRules(attempt: Attempt, identity: Identity): void {
  const { config } = attempt;
  const sources = userSources(identity);
  if (config.domains?.length) {
    const domain = findClaim(sources, ['hd']);
    if (!config.domains.some((allowed) => allowed === domain)) {
      throw new Refusal('domain_refused', { expected: config.domains.join(' or '), received: quote(domain) });
    }
  }
  const forbidden = config.claims_forbidden?.find(
    (name) => findClaim(sources, [name]) !== undefined || pointsTo(sources, name),
  );
  if (forbidden !== undefined) throw new Refusal('claim_forbidden', { received: forbidden });
  const unmet = unmetClaimRule(config, identity);
  if (unmet) throw unmet;
  attempt.passed('authorization');
}

/** Null when the plugin is not asked to name groups. */
export function authenticatedGroups({ config, withheld }: Attempt, identity: Identity): string[] | null {
  const path = config.authenticated_groups_claim;
  if (!path?.length) return null;
  const groups = claimValues([...userSources(identity), ...tokenSources(identity)], path);
  if (groups instanceof Refusal) throw groups;
  // Not knowing the groups is not the same as having none: acl refuses the first, and lets the second past a deny list.
  return groups.length === 0 && withheld ? null : groups;
}
