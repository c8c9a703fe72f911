import type { Check } from '@gatehouse/engine/cluster';
import type { Entity, Workspace } from '@gatehouse/engine/entities';
import type { Values } from '@gatehouse/engine/schema';
import type { Input } from './admins/credentials.ts';
import type { AdminDirectory } from './admins/directory.ts';
import type { DecisionService } from './decisions/service.ts';
import type { DeclarativeService } from './declarative/types.ts';
import type { SessionService } from './sessions/service.ts';
import type { SignInService } from './sign-in/service.ts';
import type { UpstreamService } from './upstreams/service.ts';

/** What tRPC and the Admin API both call. A refusal is thrown as a `ServiceError` (see errors.ts). */
export interface ManagerServices {
  /** Every kind in the catalog, `workspaces` included. */
  entities: EntityService;
  upstreams: UpstreamService;
  revisions: RevisionService;
  workspaces: WorkspaceService;
  admins: AdminService;
  directory: AdminDirectory;
  signIn: SignInService;
  proxies: ProxyService;
  openidConnect: OpenidConnectService;
  sessions: SessionService;
  decisions: DecisionService;
  declarative: DeclarativeService;
}

export type WorkspaceRole = 'admin' | 'read-only';

export interface Actor {
  /** Null for the token-less Admin API. */
  id: string | null;
  /** The author of the actor's revisions. */
  name: string;
  superAdmin: boolean;
  /** By workspace id. */
  roles: Readonly<Record<string, WorkspaceRole>>;
  /** The session or API token that the call came with. */
  tokenId?: string;
}

export interface Scope {
  actor: Actor;
  /** A workspace's name or id. */
  workspace: string;
}

/** A collection, or the part of it below one parent: `{field: 'service', key: 'billing'}`. */
export interface Collection {
  kind: string;
  parent?: { field: string; key: string };
}

export interface Target extends Collection {
  /** An id, or a value of the kind's `urlKey`. */
  key: string;
}

export interface PageQuery {
  /** 1 to 1000; 100 when left out. */
  size?: number;
  /** From the page before, which must have had the same sort. */
  offset?: string;
}

export interface ListQuery extends PageQuery {
  tags?: { match: 'all' | 'any'; values: string[] };
  /** Exact values of unique fields, a plugin's `name`, and references (an id, or null for none). */
  filters?: Readonly<Record<string, string | null>>;
  /** Any part of a name, path, host or tag, in any case; or a whole id. */
  search?: string;
  /** Oldest first when left out. */
  sort?: { by: 'name' | 'created_at'; descending?: boolean };
  withTotal?: boolean;
}

export interface Page<T> {
  data: T[];
  /** Null on the last page. */
  offset: string | null;
  /** Matches on all pages, if asked for. */
  total?: number;
}

/** Secrets are in the clear, unless the actor may only read: mask them before they go to a browser. */
export interface Versioned {
  entity: Entity;
  /** The revision that last changed it. */
  version: number;
}

export interface Written {
  /** Null when nothing changed. */
  revision: number | null;
  /** Connected proxies that did not serve the revision in time. */
  lagging: number;
}

export interface WriteOptions {
  /** Refuse with 'edit conflict' unless the entity still has this version. */
  expectedVersion?: number;
  /** The input came from a form body, so its strings are converted to the declared types. */
  fromForm?: boolean;
}

export interface EntityService {
  list(scope: Scope, collection: Collection, query?: ListQuery): Promise<Page<Entity>>;
  get(scope: Scope, target: Target): Promise<Versioned>;
  /** Those of the ids that exist, to name the references on a page. */
  getMany(scope: Scope, kind: string, ids: readonly string[]): Promise<Entity[]>;
  create(
    scope: Scope,
    collection: Collection,
    input: Values,
    options?: WriteOptions,
  ): Promise<Versioned & Written>;
  /** Kong's PUT: fields left out return to their defaults. */
  upsert(scope: Scope, target: Target, input: Values, options?: WriteOptions): Promise<Versioned & Written>;
  /** Kong's PATCH: records merge, and null clears. */
  update(scope: Scope, target: Target, patch: Values, options?: WriteOptions): Promise<Versioned & Written>;
  /** Succeeds when the entity is absent, unless it was named below a parent. */
  remove(scope: Scope, target: Target): Promise<Written>;
  /** Refuses what `create` would refuse for its content alone, and stores nothing. */
  validate(scope: Scope, kind: string, input: Values, options?: WriteOptions): Promise<void>;
  /** The names of the plugins that have an instance. */
  pluginsInUse(scope: Scope): Promise<string[]>;
  /** By kind. */
  counts(scope: Scope): Promise<Record<string, number>>;
}

/** Secrets are masked. */
export interface RevisionChange {
  kind: string;
  id: string;
  before: Entity | null;
  after: Entity | null;
}

export interface Revision {
  revision: number;
  author: string;
  created_at: number;
  /** The revision that this one put back, if it is a restore. */
  restores: number | null;
  change_count: number;
  /** A list shows the first few of each revision; `get` pages through them all. */
  changes: RevisionChange[];
}

export interface RevisionService {
  /** Newest first. */
  list(scope: Scope, query?: PageQuery): Promise<Page<Revision>>;
  get(scope: Scope, revision: number, query?: PageQuery): Promise<Revision & { offset: string | null }>;
  /** Puts the workspace back as it stood after the revision, as a new one. */
  restore(scope: Scope, revision: number): Promise<Written>;
}

export interface WorkspaceService {
  /** The scope's own. */
  get(scope: Scope): Promise<Workspace>;
  /** The workspaces in which the actor has a role, by name. */
  visibleTo(actor: Actor): Promise<Workspace[]>;
}

export interface Credentials {
  username: string;
  password: string;
}

export interface Session {
  token: string;
  actor: Actor;
  /** Epoch seconds. */
  expiresAt: number;
}

export interface ApiToken {
  id: string;
  name: string;
  created_at: number;
  expires_at: number | null;
}

export interface AdminService {
  setupPending(): Promise<boolean>;
  /** Creates the first admin and signs them in. The set-up link is `/setup?token=…`. */
  completeSetup(setupToken: string, credentials: Credentials): Promise<Session>;
  /** Failures are throttled by `client`, the caller's address, and by user name. */
  signIn(credentials: Credentials, client: string): Promise<Session>;
  /** Takes `old_password` and `password`, and ends the actor's sessions but for the one given. */
  changePassword(actor: Actor, given: Input, keptSession?: string): Promise<void>;
  signOut(sessionToken: string): Promise<void>;
  resolveSession(sessionToken: string): Promise<Actor | null>;
  resolveApiToken(token: string): Promise<Actor | null>;
  /** The token is shown this once. */
  createApiToken(actor: Actor, name: unknown): Promise<ApiToken & { token: string }>;
  listApiTokens(actor: Actor): Promise<ApiToken[]>;
  revokeApiToken(actor: Actor, id: string): Promise<void>;
}

export interface ConnectedProxy {
  node: string;
  hostname: string;
  /** Where it takes requests, such as `http://0.0.0.0:8000`. */
  listeners: string[];
  /** The revision that it serves. */
  revision: number;
  /** Epoch seconds. */
  last_seen: number;
}

export interface ProxyService {
  /** `revision` is the newest there is. */
  list(scope: Scope): Promise<{ revision: number; proxies: ConnectedProxy[] }>;
}

export interface Issuer {
  id: string;
  issuer: string;
  created_at: number;
  /** The provider's discovery document and keys; null while it does not answer. */
  configuration: Values | null;
  keys: Values[] | null;
}

export interface OpenidConnectService {
  listIssuers(scope: Scope, query?: PageQuery): Promise<Page<Issuer>>;
  /** By id or by `config.issuer`. */
  getIssuer(scope: Scope, key: string): Promise<Issuer>;
  /** One issuer, or all of them. This ends the sessions under their generated secrets. */
  removeIssuers(scope: Scope, key?: string): Promise<Written>;
  /** The current and the previous public keys, generated when someone who may write first asks. */
  publicKeys(scope: Scope): Promise<Values[]>;
  /** The same for anyone at all, so it generates nothing. An unknown workspace has none. */
  publishedKeys(workspace: string): Promise<Values[]>;
  rotateKeys(scope: Scope): Promise<Written>;
  /** Tries a plugin's `config` against its provider, and stores nothing. `replaces` is the plugin being edited. */
  check(
    scope: Scope,
    plugin: Values,
    options?: { fromForm?: boolean; replaces?: string },
  ): Promise<{ ok: boolean; checks: Check[] }>;
}
