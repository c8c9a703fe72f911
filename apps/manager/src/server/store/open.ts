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
import { INSTALLATION, Store } from './store.ts';

const DATABASE_FILE = 'gatehouse.db';
/** Apart from the other, which the file would otherwise overwrite. */
const DB_LESS_FILE = 'declarative.db';
const KEY_FILE = 'encryption.key';

type StoreOptions = Pick<
  ManagerOptions,
  'dataDir' | 'packageRoot' | 'encryptionKey' | 'declarativeConfig' | 'databaseUrl'
> &
  Partial<Pick<ManagerOptions, 'clusterToken'>>;

/** Loads only the driver and the client that it needs. */
async function connect(options: StoreOptions): Promise<PrismaClient> {
  const { dataDir, packageRoot, databaseUrl, declarativeConfig, clusterToken = null } = options;
  if (databaseUrl) {
    const { openPostgresql } = await import('./postgresql.ts');
    return openPostgresql(databaseUrl, await readMigrations(packageRoot, 'postgresql'), clusterToken);
  }
  const { openSqlite } = await import('./sqlite.ts');
  const file = join(dataDir, declarativeConfig ? DB_LESS_FILE : DATABASE_FILE);
  return openSqlite(file, await readMigrations(packageRoot, 'sqlite'));
}

/** Opens the database in a data folder that the caller has claimed, setting it up on first use. */
export async function openStore(options: StoreOptions): Promise<Store> {
  const database = await connect(options);
  try {
    const store = new Store(database, new Codec(await settleEncryptionKey(database, options)));
    if ((await store.installation()).revision === 0) await createDefaultWorkspace(store);
    return store;
  } catch (error) {
    await database.$disconnect();
    throw error;
  }
}

async function settleEncryptionKey(database: PrismaClient, options: StoreOptions): Promise<string> {
  const { dataDir, encryptionKey } = options;
  const keyCheck = (key: string) => new Sealer(key, 'key check');
  const known = encryptionKey ?? (await readSecretFile(dataDir, KEY_FILE));
  const installation = await database.installation.findUnique({ where: INSTALLATION });
  if (!installation) {
    const key = known ?? (await generateSecretFile(dataDir, KEY_FILE));
    // Of two managers that start at once, one sets the key and the other is checked against it.
    await database.$executeRaw`
      INSERT INTO "installation" ("id", "nodeId", "keyCheck", "revision", "position")
      VALUES (${INSTALLATION.id}, ${randomUUID()}, ${keyCheck(key).seal('ok')}, 0, 0) ON CONFLICT DO NOTHING`;
    return settleEncryptionKey(database, options);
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
      `The encryption key in ${source} is not the one that this database was written with. Start with the original key, the same for every manager.`,
    );
  }
  return known;
}

async function createDefaultWorkspace(store: Store): Promise<void> {
  const workspace = generatedEntity(workspaces, { name: DEFAULT_WORKSPACE });
  const authorship = { workspaceId: workspace.id, author: { id: null, name: 'Gatehouse' } };
  await store.write(authorship, async (work) => {
    // Another manager may have come first.
    if (work.revision === 1) work.put(workspaces, workspace);
  });
}
