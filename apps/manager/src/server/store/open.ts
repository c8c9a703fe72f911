import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { Sealer } from '@gatehouse/engine/crypto';
import { DEFAULT_WORKSPACE, workspaces } from '@gatehouse/engine/entities';
import { StartupError } from '@gatehouse/engine/process';
import type { ManagerOptions } from '../../options.ts';
import { Codec } from './codec.ts';
import { generatedEntity } from './companions.ts';
import { generateSecretFile, readSecretFile } from './data-folder.ts';
import type { PrismaClient } from './generated/client.ts';
import { readMigrations } from './migrate.ts';
import { openSqlite } from './sqlite.ts';
import { INSTALLATION, Store } from './store.ts';

const DATABASE_FILE = 'gatehouse.db';
/** Apart from the other, which the file would otherwise overwrite. */
const DB_LESS_FILE = 'declarative.db';
const KEY_FILE = 'encryption.key';

type StoreOptions = Pick<ManagerOptions, 'dataDir' | 'packageRoot' | 'encryptionKey' | 'declarativeConfig'>;

/** Opens the database in a data folder that the caller has claimed, setting it up on first use. */
export async function openStore(options: StoreOptions): Promise<Store> {
  const migrations = await readMigrations(options.packageRoot);
  const database = await openSqlite(
    join(options.dataDir, options.declarativeConfig ? DB_LESS_FILE : DATABASE_FILE),
    migrations,
  );
  try {
    const store = new Store(database, new Codec(await settleEncryptionKey(database, options)));
    if ((await store.installation()).revision === 0) await createDefaultWorkspace(store);
    return store;
  } catch (error) {
    await database.$disconnect();
    throw error;
  }
}

async function settleEncryptionKey(database: PrismaClient, { dataDir, encryptionKey }: StoreOptions) {
  const keyCheck = (key: string) => new Sealer(key, 'key check');
  const known = encryptionKey ?? (await readSecretFile(dataDir, KEY_FILE));
  const installation = await database.installation.findUnique({ where: INSTALLATION });
  if (!installation) {
    const key = known ?? (await generateSecretFile(dataDir, KEY_FILE));
    await database.installation.create({
      data: {
        ...INSTALLATION,
        nodeId: randomUUID(),
        keyCheck: keyCheck(key).seal('ok'),
        revision: 0,
        position: 0,
      },
    });
    return key;
  }
  const file = join(dataDir, KEY_FILE);
  if (known === null) {
    throw new StartupError(
      `The database's encryption key is missing. Put ${file} back, or set GATEHOUSE_ENCRYPTION_KEY to the key.`,
    );
  }
  if (!keyCheck(known).open(installation.keyCheck)) {
    const source = encryptionKey === null ? file : 'GATEHOUSE_ENCRYPTION_KEY';
    throw new StartupError(
      `The encryption key in ${source} is not the one that this database was written with. Start with the original key.`,
    );
  }
  return known;
}

async function createDefaultWorkspace(store: Store): Promise<void> {
  const workspace = generatedEntity(workspaces, { name: DEFAULT_WORKSPACE });
  const authorship = { workspaceId: workspace.id, author: { id: null, name: 'Gatehouse' } };
  await store.write(authorship, async (work) => work.put(workspaces, workspace));
}
