import type { Problem } from '@gatehouse/engine/schema';
import type { ComponentType } from 'react';
import type { EntityForm } from '../../forms/use-entity-form.ts';

/** Reads a parameter's value by its name. */
export type ReadConfig = (name: string) => unknown;

/** Optional help around a plugin's generated form. */
export interface Guide {
  /** Shown above the essential parameters. */
  Start?: ComponentType<{ form: EntityForm }>;
  /** Shown below them. */
  Finish?: ComponentType<{ form: EntityForm }>;
  /** Shown with the essential parameters. */
  alsoEssential?: readonly string[];
  /** By parameter name. */
  risks?(read: ReadConfig): Record<string, string | false>;
  check?(read: ReadConfig): Problem[];
}
