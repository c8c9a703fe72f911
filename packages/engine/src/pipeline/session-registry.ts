/** A session as operators see it. It holds no token. Times are epoch seconds. */
export interface SessionRecord {
  id: string;
  subject: string | null;
  issuer: string;
  clientId: string | null;
  method: string;
  clientIp: string;
  userAgent: string | null;
  createdAt: number;
  expiresAt: number;
  /** The revocation keys under which the provider can end it, by its own session and by its user. */
  providerSessionKey: string | null;
  providerUserKey: string | null;
}

/** Ends the sessions that have this revocation key and began no later than `before`, in epoch milliseconds. */
export interface SessionEnding {
  key: string;
  before: number;
  /** For a request that anyone could have made: store nothing unless such a session is on record. */
  onlyIfListed?: boolean;
}

/** The manager's list of sessions, and the way to end them on every proxy. */
export interface SessionRegistry {
  /** Returns at once; the record follows in the background. `used` says that its cookie is in use. */
  record(session: SessionRecord, state: { used: boolean }): void;
  /** Settles once the proxies refuse the sessions. If it rejects, it is still tried again for a while. */
  end(ending: SessionEnding): Promise<void>;
}
