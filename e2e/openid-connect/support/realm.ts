import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { SignJWT, UnsecuredJWT } from 'jose';

export const CLIENT = { client_id: ['app'], client_secret: ['app-secret-that-is-long-enough-for-hs256'] };

type Claims = Record<string, unknown>;

export interface RealmRequest {
  /** discovery, jwks, authorize, token, userinfo, introspect, revoke, logout, or any path of a test's own. */
  endpoint: string;
  method: string;
  httpVersion: string;
  headers: IncomingHttpHeaders;
  query: Record<string, string>;
  form: Record<string, string>;
  text: string;
  showedCertificate: boolean;
  remotePort: number | undefined;
}

export type Scripted = 'reset' | { status?: number; headers?: Record<string, string>; body?: unknown };

type Script = (request: RealmRequest, usual: () => Promise<Scripted>) => Scripted | Promise<Scripted>;

/** `unpublished` names a key that the realm does not list; `forged` names a listed key but uses another. */
export type Signing = 'published' | 'unpublished' | 'forged' | 'unsigned' | 'secret';

export const now = () => Math.floor(Date.now() / 1000);

const newKey = () => ({ kid: randomUUID(), ...generateKeyPairSync('ec', { namedCurve: 'P-256' }) });
const sha256 = (text: string) => createHash('sha256').update(text).digest();
const halfHash = (text: string) => sha256(text).subarray(0, 16).toString('base64url');
const oauthError = (error: string, status = 400) => ({ status, body: { error } });

/** A provider that approves every login at once, and whose every answer a test can change at any time. */
export class Realm {
  readonly url: string;
  issuer: string;
  /** The last one signs. */
  keys = [newKey()];
  /** Laid over the usual. An undefined value removes a member. */
  metadata: Claims = {};
  claims = { access: {} as Claims, id: {} as Claims, userinfo: {} as Claims, introspection: {} as Claims };
  signing: { access: Signing | 'opaque'; id: Signing } = { access: 'published', id: 'published' };
  tokenResponse: Claims = {};
  /** Of access tokens, in seconds. */
  lifetime = 3600;
  /** Answers in the realm's place, by endpoint; `*` is every endpoint. */
  script: Record<string, Script | undefined> = {};
  readonly requests: RealmRequest[] = [];
  /** The access tokens that introspection and user info know. */
  readonly liveTokens = new Map<string, Claims>();
  readonly #refreshTokens = new Set<string>();
  readonly #logins = new Map<string, Record<string, string>>();

  constructor(url: string) {
    this.url = url;
    this.issuer = url;
  }

  requestsTo(endpoint: string): RealmRequest[] {
    return this.requests.filter((request) => request.endpoint === endpoint);
  }

  rotateKey({ keepOld = true } = {}): void {
    this.keys = [...(keepOld ? this.keys : []), newKey()];
  }

  async sign(claims: Claims, signing: Signing = 'published', header: Claims = {}): Promise<string> {
    if (signing === 'unsigned') return new UnsecuredJWT(claims).encode();
    const jwt = new SignJWT(claims);
    if (signing === 'secret')
      return jwt.setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(CLIENT.client_secret[0]));
    const current = this.keys.at(-1);
    const key = signing === 'published' ? current : newKey();
    return jwt
      .setProtectedHeader({ alg: 'ES256', kid: (signing === 'forged' ? current : key).kid, ...header })
      .sign(key.privateKey);
  }

  async accessToken(changes: Claims = {}, signing = this.signing.access): Promise<string> {
    const usual = {
      iss: this.issuer,
      sub: 'john',
      aud: 'api',
      scope: 'openid',
      jti: randomUUID(),
      exp: now() + this.lifetime,
    };
    const claims = { ...usual, ...this.claims.access, ...changes };
    const token = signing === 'opaque' ? randomUUID() : await this.sign(claims, signing);
    this.liveTokens.set(token, claims);
    return token;
  }

  idToken(changes: Claims = {}): Promise<string> {
    const usual = {
      iss: this.issuer,
      sub: 'john',
      aud: 'app',
      iat: now(),
      exp: now() + 3600,
      auth_time: now(),
    };
    return this.sign({ ...usual, ...changes, ...this.claims.id }, this.signing.id);
  }

  refreshToken(): string {
    const token = randomUUID();
    this.#refreshTokens.add(token);
    return token;
  }

  async answer(request: RealmRequest): Promise<Scripted> {
    this.requests.push(request);
    const script = this.script[request.endpoint] ?? this.script['*'];
    return script ? script(request, () => this.#usual(request)) : this.#usual(request);
  }

  async #usual(request: RealmRequest): Promise<Scripted> {
    const known = this.liveTokens.get(
      request.form.token ?? request.headers.authorization?.slice('Bearer '.length) ?? '',
    );
    const live = known && Number(known.exp ?? Infinity) > now() ? known : undefined;
    switch (request.endpoint) {
      case 'discovery':
        return { body: this.#discovery() };
      case 'jwks':
        return {
          body: {
            keys: this.keys.map(({ kid, publicKey }) => ({ kid, ...publicKey.export({ format: 'jwk' }) })),
          },
        };
      case 'authorize':
        return this.#authorize(request.query);
      case 'token':
        return this.#token(request);
      case 'userinfo':
        return live ? { body: { sub: live.sub, ...this.claims.userinfo } } : oauthError('invalid_token', 401);
      case 'introspect':
        return { body: live ? { active: true, ...live, ...this.claims.introspection } : { active: false } };
      case 'revoke':
        this.liveTokens.delete(request.form.token);
        this.#refreshTokens.delete(request.form.token);
        return {};
      default:
        return { status: request.endpoint === 'logout' ? 200 : 404 };
    }
  }

  #discovery(): Claims {
    return {
      issuer: this.issuer,
      jwks_uri: `${this.url}/jwks`,
      authorization_endpoint: `${this.url}/authorize`,
      token_endpoint: `${this.url}/token`,
      userinfo_endpoint: `${this.url}/userinfo`,
      introspection_endpoint: `${this.url}/introspect`,
      revocation_endpoint: `${this.url}/revoke`,
      end_session_endpoint: `${this.url}/logout`,
      ...this.metadata,
    };
  }

  async #authorize(query: Record<string, string>): Promise<Scripted> {
    const types = query.response_type.split(' ');
    const answer: Record<string, string> = {};
    if (types.includes('code')) answer.code = randomUUID();
    if (types.includes('token')) answer.access_token = await this.accessToken();
    if (types.includes('id_token')) {
      const [c_hash, at_hash] = [answer.code, answer.access_token].map((value) => value && halfHash(value));
      answer.id_token = await this.idToken({ aud: query.client_id, nonce: query.nonce, c_hash, at_hash });
    }
    this.#logins.set(answer.code, query);
    return sendBack(query, answer);
  }

  async #token({ form, headers }: RealmRequest): Promise<Scripted> {
    const basic = Buffer.from(headers.authorization?.slice('Basic '.length) ?? '', 'base64').toString();
    const [clientId, secret] = form.client_id ? [form.client_id, form.client_secret] : basic.split(':');
    if (secret === 'wrong') return oauthError('invalid_client', 401);
    const login = this.#logins.get(form.code ?? '');
    const verified =
      login?.code_challenge === (form.code_verifier && sha256(form.code_verifier).toString('base64url'));
    const granted = {
      authorization_code: () =>
        this.#logins.delete(form.code) && verified && login?.redirect_uri === form.redirect_uri,
      refresh_token: () => this.#refreshTokens.delete(form.refresh_token),
      password: () => form.password === 'doe',
      client_credentials: () => true,
    }[form.grant_type]?.();
    if (!granted) return oauthError('invalid_grant');
    const forMachine = form.grant_type === 'client_credentials';
    const body = {
      token_type: 'Bearer',
      expires_in: this.lifetime,
      access_token: await this.accessToken(forMachine ? { sub: clientId } : {}),
      id_token: forMachine ? undefined : await this.idToken({ aud: clientId, nonce: login?.nonce }),
      refresh_token: forMachine ? undefined : this.refreshToken(),
    };
    return { body: { ...body, ...this.tokenResponse } };
  }
}

/** Answers an authorization request in the response mode that it asked for. */
export function sendBack(query: Record<string, string>, members: Record<string, string>): Scripted {
  const answer = { ...members, state: query.state };
  if (query.response_mode === 'form_post') {
    const inputs = Object.entries(answer).map(
      ([name, value]) => `<input type="hidden" name="${name}" value="${value}">`,
    );
    const body = `<form method="post" action="${query.redirect_uri}">${inputs.join('')}</form><script>document.forms[0].submit()</script>`;
    return { headers: { 'content-type': 'text/html' }, body };
  }
  const separator = query.response_mode === 'fragment' ? '#' : '?';
  return { status: 302, headers: { location: query.redirect_uri + separator + new URLSearchParams(answer) } };
}
