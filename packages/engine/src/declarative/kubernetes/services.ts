import { type EntityDefinition, services } from '../../entities/index.ts';
import { at, build, buildMap, itemsOf, type Tree } from '../tree.ts';
import { type Annotated, hasKongAnnotations, readAnnotations } from './annotations.ts';
import type { Resource, Resources } from './resources.ts';

/** An entity in Kong's format, and the plugins that its resource is annotated with. */
export interface Translated {
  definition: EntityDefinition;
  tree: Tree;
  /** What other entities refer to it by. */
  name: string;
  namespace: string;
  plugins: Tree[];
  implied?: boolean;
}

const portsOf = (service: Resource | undefined) => itemsOf(at(service?.tree, 'spec', 'ports'));

/** One service for each port of a Service that is in use, named and addressed as Kong's controller does. */
export class Services {
  readonly #resources: Resources;
  readonly #translated = new Map<string, Translated>();
  readonly #used = new Set<Resource | undefined>();

  constructor(resources: Resources) {
    this.#resources = resources;
  }

  /** The name of the service for an Ingress's backend, in the v1 or the v1beta1 form. */
  forBackend(namespace: string, backend: Tree): string | undefined {
    const { problems } = this.#resources.findings;
    const name = (at(backend, 'service', 'name') ?? at(backend, 'serviceName'))?.text;
    const port =
      at(backend, 'service', 'port', 'number') ??
      at(backend, 'service', 'port', 'name') ??
      at(backend, 'servicePort');
    if (!name || !port) return void problems.add(backend, "expected a Service's name and port");
    const service = this.#resources.find('Service', namespace, name);
    this.#used.add(service);
    const named = portsOf(service).find((entry) => at(entry, 'name')?.text === port.text);
    const number = /^\d+$/.test(port.text ?? '') ? port : at(named, 'port');
    if (number) return this.#translate({ kind: 'Service', namespace, name, tree: backend }, number, service);
    return void problems.add(port, `the files hold no Service '${name}' with a port named '${port.text}'`);
  }

  /** Those of the backends, and those that are annotated for Kong though no Ingress names them. */
  all(): Translated[] {
    const { problems, warnings } = this.#resources.findings;
    for (const service of this.#resources.ofKind('Service')) {
      if (this.#used.has(service) || !hasKongAnnotations(service)) continue;
      const ports = portsOf(service).flatMap((entry) => at(entry, 'port') ?? []);
      const names = ports.map((port) => this.#translate(service, port, service));
      if (ports.length === 0)
        problems.add({ ...service.tree, path: 'spec.ports' }, 'expected at least one port');
      else warnings.add(service.tree, `no Ingress in the files leads to the service ${names.join(', ')}`);
    }
    return [...this.#translated.values()];
  }

  #translate(
    { namespace, name: shortName, tree: mention }: Resource,
    port: Tree,
    service?: Resource,
  ): string {
    const name = `${namespace}.${shortName}.${port.text}`;
    if (this.#translated.has(name)) return name;
    const { findings } = this.#resources;
    const { fields, plugins }: Annotated = service
      ? readAnnotations(service, findings)
      : { fields: {}, plugins: [] };
    const place = at(service?.tree, 'metadata', 'name') ?? mention;
    const host = at(service?.tree, 'spec', 'externalName') ?? build(place, `${shortName}.${namespace}.svc`);
    const tree = buildMap(place, { name, host, port, ...fields });
    if (!service)
      findings.warnings.add(
        mention,
        `the Service '${shortName}' is not in the files, so its annotations are not read`,
      );
    this.#translated.set(name, { definition: services, tree, name, namespace, plugins, implied: !service });
    return name;
  }
}
