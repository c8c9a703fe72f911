import type { ConfigUpdate, EntityChange } from '@gatehouse/engine/cluster';
import {
  type CaCertificate,
  type Certificate,
  caCertificates,
  certificates,
  type Sni,
  sniNamesFor,
  snis,
  type Target,
  targets,
  type Upstream,
  upstreams,
} from '@gatehouse/engine/entities';

const KINDS = new Set([upstreams, targets, certificates, snis, caCertificates].map(({ kind }) => kind));

export interface TargetGroup {
  upstream: Upstream;
  /** Those with any weight. */
  targets: Target[];
}

/** The entities that say where connections go and which certificates they use. */
export class NetworkEntities {
  readonly #byId = new Map<string, EntityChange>();
  #groups = new Map<string, TargetGroup>();
  /** A service's `url` loses the case of its host. */
  #groupsIgnoringCase = new Map<string, TargetGroup>();
  #snis = new Map<string, Sni>();

  /** Whether the update may have changed any of them. */
  apply({ full, changes }: ConfigUpdate): boolean {
    const relevant = changes.filter(({ kind }) => KINDS.has(kind));
    if (!full && relevant.length === 0) return false;
    if (full) this.#byId.clear();
    for (const change of relevant) {
      if (change.entity) this.#byId.set(`${change.kind} ${change.id}`, change);
      else this.#byId.delete(`${change.kind} ${change.id}`);
    }
    this.#index();
    return true;
  }

  get groups(): Iterable<TargetGroup> {
    return this.#groups.values();
  }

  get hasSnis(): boolean {
    return this.#snis.size > 0;
  }

  groupNamed(workspaceId: string, name: string): TargetGroup | undefined {
    return (
      this.#groups.get(`${workspaceId} ${name}`) ??
      this.#groupsIgnoringCase.get(`${workspaceId} ${name.toLowerCase()}`)
    );
  }

  sniFor(host: string): Sni | undefined {
    return this.#snis.get(sniNamesFor(host).find((name) => this.#snis.has(name)) ?? '');
  }

  certificate(id: string): Certificate {
    return this.#referenced(certificates.kind, id) as Certificate;
  }

  authority(id: string): CaCertificate {
    return this.#referenced(caCertificates.kind, id) as CaCertificate;
  }

  #referenced(kind: string, id: string): unknown {
    const found = this.#byId.get(`${kind} ${id}`);
    if (!found) throw new Error(`The configuration lacks ${id} among its ${kind}.`);
    return found.entity;
  }

  #index(): void {
    const all = (wanted: string) => [...this.#byId.values()].filter(({ kind }) => kind === wanted);
    const byUpstreamId = new Map<string, TargetGroup>();
    this.#groups = new Map();
    for (const { workspaceId, entity } of all(upstreams.kind)) {
      const group = { upstream: entity as Upstream, targets: [] };
      byUpstreamId.set(group.upstream.id, group);
      this.#groups.set(`${workspaceId} ${group.upstream.name}`, group);
    }
    this.#groupsIgnoringCase = new Map([...this.#groups].map(([key, group]) => [key.toLowerCase(), group]));
    for (const { entity } of all(targets.kind)) {
      const target = entity as Target;
      if (target.weight > 0) byUpstreamId.get(target.upstream.id)?.targets.push(target);
    }
    this.#snis = new Map(all(snis.kind).map(({ entity }) => [(entity as Sni).name, entity as Sni]));
  }
}
