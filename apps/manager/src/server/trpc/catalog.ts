import { entityDefinitions } from '@gatehouse/engine/catalog';
import { bundledPlugins } from '@gatehouse/engine/plugins';
import type { Fields } from '@gatehouse/engine/schema';

export interface KindDescription {
  kind: string;
  label: string;
  urlKey?: string;
  /** Kept by the gateway: it shows in history but has no pages. */
  internal: boolean;
  fields: Fields;
  /** The fields that get a value when left out. */
  generated: string[];
}

export interface PluginDescription {
  name: string;
  title: string;
  category: string;
  description: string;
  appliesToConsumers: boolean;
  essentials?: readonly string[];
  fields: Fields;
}

export interface Catalog {
  kinds: KindDescription[];
  plugins: PluginDescription[];
}

/** The declarations that pages are generated from. Their functions fall away in JSON. */
export function describeCatalog(): Catalog {
  return {
    kinds: entityDefinitions.map(({ kind, label, urlKey, paths, fields }) => ({
      kind,
      label,
      urlKey,
      internal: paths === null,
      fields,
      generated: Object.keys(fields).filter((name) => fields[name]?.generate),
    })),
    plugins: bundledPlugins.map(
      ({ name, title, category, description, appliesToConsumers, essentials, fields }) => ({
        name,
        title,
        category,
        description,
        appliesToConsumers,
        essentials,
        fields,
      }),
    ),
  };
}
