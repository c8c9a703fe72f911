export interface Contender {
  name: string;
  url: string;
  checksTokens: boolean;
}

/** What every contender is given. */
export interface Setting {
  folder: string;
  servicePort: number;
  issuer: string;
  audience: string;
  /** The provider's RSA key, as a PEM file. */
  publicKey: { id: string; file: string };
  /** The one core that a contender may use. */
  core: number;
  onEnd(stop: () => Promise<void>): void;
}
