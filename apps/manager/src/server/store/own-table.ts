import { insertRows } from './insert-rows.ts';
import {
  type Database,
  FOUND_COLUMNS,
  type FoundRow,
  OLDEST_FIRST,
  type Selection,
  type Table,
} from './table.ts';

interface Layout {
  model: 'workspace' | 'service' | 'route' | 'consumer' | 'plugin';
  /** The column of each key. */
  columns: Readonly<Record<string, string>>;
}

export const LAYOUTS: Readonly<Record<string, Layout>> = {
  workspaces: { model: 'workspace', columns: { name: 'name' } },
  services: { model: 'service', columns: { name: 'name', client_certificate: 'certificateId' } },
  routes: { model: 'route', columns: { name: 'name', service: 'serviceId' } },
  consumers: { model: 'consumer', columns: { username: 'username', custom_id: 'customId' } },
  plugins: {
    model: 'plugin',
    columns: {
      name: 'name',
      instance_name: 'instanceName',
      identity: 'identity',
      service: 'serviceId',
      route: 'routeId',
      consumer: 'consumerId',
    },
  },
};

/** What these models share, which Prisma's types have no way to say. */
interface Delegate {
  findMany(query: object): Promise<FoundRow[]>;
  count(query: object): Promise<number>;
  deleteMany(query: object): Promise<unknown>;
}

/** A kind with a table of its own name, whose keys are columns. */
export function ownTable(database: Database, kind: string, { model, columns }: Layout): Table {
  const delegate = database[model] as unknown as Delegate;
  // A workspace lies in no workspace: it is its own.
  const scoped = model !== 'workspace';

  const toColumns = <T>(keys: Readonly<Record<string, T>>, convert: (value: T) => unknown) =>
    Object.fromEntries(
      Object.entries(keys).map(([name, value]) => {
        const column = columns[name];
        if (!column) throw new Error(`The ${model} table has no column for the key '${name}'`);
        return [column, convert(value)];
      }),
    );

  const filter = ({ workspaceId, keys = {}, where }: Selection) => ({
    ...where,
    ...(scoped && { workspaceId }),
    ...toColumns(keys, (values) => (values?.length === 1 ? values[0] : values && { in: values })),
  });

  return {
    async find(selection, page) {
      const select = { ...FOUND_COLUMNS, ...(scoped && { workspaceId: true }) };
      const rows = await delegate.findMany({ where: filter(selection), select, ...page });
      return scoped ? rows : rows.map((row) => ({ ...row, workspaceId: row.id }));
    },
    async all() {
      const select = { [scoped ? 'workspaceId' : 'id']: true, data: true };
      const rows = await delegate.findMany({ select, orderBy: OLDEST_FIRST });
      return scoped ? rows : rows.map(({ id, data }) => ({ workspaceId: id, data }));
    },
    count: (selection) => delegate.count({ where: filter(selection) }),
    async insert(rows) {
      const data = rows.map(({ keys, workspaceId, ...row }) => ({
        ...row,
        ...(scoped && { workspaceId }),
        ...toColumns(keys, (value) => value),
      }));
      await insertRows(database, kind, data);
    },
    async delete(ids) {
      await delegate.deleteMany({ where: { id: { in: ids } } });
    },
  };
}
