import type { ConfigUpdate } from '@gatehouse/engine/cluster';
import type { VaultFiles } from '@gatehouse/engine/gateway';
import { TargetStates } from '../balancing/target-states.ts';
import { Destinations } from '../forwarding/destinations.ts';
import type { Log } from '../log.ts';
import type { ToPrimary } from '../messages.ts';
import { NetworkEntities } from '../network-entities.ts';
import { NamedCertificates } from '../tls/named-certificates.ts';

/** A worker's connections in both directions, kept in step with the configuration. */
export class Network {
  readonly targetStates: TargetStates;
  readonly destinations: Destinations;
  readonly certificates: NamedCertificates;
  readonly #entities = new NetworkEntities();

  constructor(files: VaultFiles | undefined, log: Log, send: (message: ToPrimary) => void) {
    this.targetStates = new TargetStates((targetId, observation) =>
      send({ type: 'observed', targetId, observation }),
    );
    this.destinations = new Destinations(this.#entities, this.targetStates, files);
    this.certificates = new NamedCertificates(this.#entities, files, log);
  }

  apply(update: ConfigUpdate): void {
    if (this.#entities.apply(update)) this.refresh();
  }

  /** Has everything built again on its next use. Open connections are not touched. */
  refresh(): void {
    this.destinations.forget();
    this.certificates.forget();
  }
}
