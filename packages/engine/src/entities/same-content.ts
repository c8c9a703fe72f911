import { isDeepStrictEqual } from 'node:util';
import type { Entity } from './definition.ts';

export const sameContent = (left: Entity, right: Entity): boolean =>
  isDeepStrictEqual({ ...left, updated_at: null }, { ...right, updated_at: null });
