import type { Prisma } from './generated/client.ts';
import type { NewRow, Row } from './row.ts';

export type Database = Prisma.TransactionClient;

/** A Prisma filter on the columns of `Row`. */
export type RowFilter = Omit<Prisma.OtherEntityWhereInput, 'kind' | 'keys' | 'workspace'>;

export type RowOrder = Partial<Record<'label' | 'createdAt' | 'position', 'asc' | 'desc'>>;

export type FoundRow = Pick<
  Row,
  'id' | 'workspaceId' | 'label' | 'createdAt' | 'position' | 'version' | 'data'
>;

export interface Selection {
  /** Every workspace when left out, which rules out `keys`. */
  workspaceId?: string;
  /** By key name, the values of which it must have one; null for "not set". */
  keys?: Readonly<Record<string, string[] | null>>;
  where?: RowFilter;
}

/** The rows of one kind of entity. */
export interface Table {
  find(selection: Selection, page?: { orderBy?: RowOrder[]; take?: number }): Promise<FoundRow[]>;
  /** Of every workspace, oldest first. Few columns, since each adds a tenth to the start of a large gateway. */
  all(): Promise<Pick<Row, 'workspaceId' | 'data'>[]>;
  count(selection: Selection): Promise<number>;
  insert(rows: readonly NewRow[]): Promise<void>;
  delete(ids: string[]): Promise<void>;
}

export const FOUND_COLUMNS = {
  id: true,
  label: true,
  createdAt: true,
  position: true,
  version: true,
  data: true,
} as const;

export const OLDEST_FIRST: RowOrder[] = [{ createdAt: 'asc' }, { position: 'asc' }];

/** Keeps a statement under the databases' limits on parameters. */
const BATCH = 500;

export function* batches<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += BATCH) yield items.slice(start, start + BATCH);
}
