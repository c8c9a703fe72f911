import { realpathSync, statSync } from 'node:fs';
import { isWithin, VaultFiles } from '@gatehouse/engine/gateway';
import { StartupError } from '@gatehouse/engine/process';
import type { ProxyOptions } from './options.ts';

type Folders = Pick<ProxyOptions, 'vaultDir' | 'dataDir'>;

export function openVaultFiles({ vaultDir, dataDir }: Folders): VaultFiles | undefined {
  return vaultDir ? new VaultFiles(vaultDir, dataDir) : undefined;
}

export function checkVaultFolder({ vaultDir, dataDir }: Folders): void {
  if (!vaultDir) return;
  if (!statSync(vaultDir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new StartupError(`GATEHOUSE_VAULT_DIR names ${vaultDir}, which is not a folder.`);
  }
  if (isWithin(dataDir, realpathSync(vaultDir))) {
    throw new StartupError(
      'GATEHOUSE_VAULT_DIR must lie outside the data folder, whose files no reference may read.',
    );
  }
}
